//! Solids of pieces that fit exactly. Nothing is rounded, since that would open their joints.

use rug::Rational;

use super::polytope::bound;
use super::profile::Figure;
use super::{Body, BodyKind, Builder, Built, Face, Fill, Refusal, Role, Rounding};
use crate::csg::{Affine, Compound, Operator, Piece, Stock, Vector};
use crate::geometry::space::{Extent, Vec3};
use crate::geometry::surface::Surface;

impl Builder<'_> {
    pub(super) fn compound(&mut self, compound: &Compound) -> Built {
        self.rounding = Rounding::new(0.0);
        let (placement, tolerance) = (self.placement.clone(), self.tolerance);
        let mut nodes = Vec::new();
        for Piece { stock, frame, cuts } in &compound.pieces {
            let first = self.draft.bodies.len();
            if !frame.is_identity() {
                self.enter(frame)?;
            }
            // A mesh closes its cracks in the part's coordinates, and nothing else has any.
            self.tolerance = if matches!(stock, Stock::Mesh { .. }) { tolerance } else { 0.0 };
            nodes.push(self.stock(stock)?);
            self.placement = placement.clone();
            let planes = cuts
                .iter()
                .map(|side| self.exact_half_space(&side.normal, side.offset.clone()))
                .collect::<Result<Vec<_>, _>>()?;
            if !planes.is_empty() {
                self.draft.bodies[first..].iter_mut().try_for_each(|body| cut(body, &planes))?;
            }
        }
        if compound.pieces.len() > 1 {
            let faces = self.draft.bodies.iter_mut().flat_map(|body| &mut body.faces);
            faces.filter(|face| face.role == Role::Free).for_each(|face| face.role = Role::Fixed);
        }
        Ok(self.join(Operator::Union, nodes))
    }

    fn stock(&mut self, stock: &Stock) -> Built {
        match stock {
            Stock::Convex { points, faces } => self.convex(points, faces),
            Stock::Mesh { points, triangles } => self.mesh(points, triangles, Fill::Winding, false),
            Stock::Ball => self.ellipsoid(&Affine::identity(), Role::Free),
            Stock::Frustum { top, weight } => {
                self.weighted_frustum(&Affine::identity(), [top.clone(), top.clone()], weight.clone(), [Role::Free; 2])
            }
            Stock::Prism { outline, taper } => self.swept(&Figure::of(outline), taper),
            Stock::Lathe(outline) => self.full_turn(&Figure::of(outline), false),
        }
    }
}

/// Planes about a curved body, each as near as its extent allows: those of its box, and one opposite each of its own.
fn fence(body: &Body, extent: &Extent) -> Option<Vec<Face>> {
    let opposite = body.faces.iter().filter_map(|face| Some(-face.surface.as_plane()?.normal));
    let plane = |direction: Vec3| {
        let offset = Rational::from_f64(extent.range(&direction)[1] + 1e-6 * extent.bounds.diagonal())?;
        Some(Face::new(Surface::half_space(&Vector::of_doubles(&direction)?, &offset)?, None, Role::Hidden))
    };
    (0..3).flat_map(|axis| [-1.0, 1.0].map(|sign| Vec3::ith(axis, sign))).chain(opposite).map(plane).collect()
}

/// Cuts a body by some planes, and shrinks its extents to what is left. Cutting each body cuts any Boolean of them.
fn cut(body: &mut Body, planes: &[Surface]) -> Result<(), Refusal> {
    let Some(extent) = body.extent.clone().filter(|_| !body.has_vanished()) else { return Ok(()) };
    body.faces.extend(planes.iter().map(|plane| Face::new(plane.clone(), Some(extent.clone()), Role::Fixed)));
    let bounded = match body.kind {
        BodyKind::Polytope(_) => bound(&mut body.faces)
            .map(|(extent, rims)| (body.extent, body.kind) = (Some(extent), BodyKind::Polytope(rims))),
        BodyKind::Curved { .. } => {
            let Some(fence) = fence(body, &extent) else { return Ok(()) };
            let mut around = [&body.faces[1..], &fence].concat();
            bound(&mut around).map(|(extent, _)| {
                body.faces[1..]
                    .iter_mut()
                    .zip(around)
                    .for_each(|(face, cut)| face.extent = face.extent.take().and(cut.extent));
                (body.faces[0].extent, body.extent) = (Some(extent.clone()), Some(extent));
            })
        }
        _ => return Err(Refusal::Broken("a mesh cannot be cut as a piece".into())),
    };
    if bounded.is_err() {
        body.faces.clear();
    }
    Ok(())
}
