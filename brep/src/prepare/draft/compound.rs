//! Solids of pieces that fit exactly. Nothing is rounded, since that would open their joints.

use super::polytope::bound;
use super::profile::Figure;
use super::{BodyKind, Builder, Built, Face, Fill, Refusal, Role, Rounding, no_volume};
use crate::csg::{Affine, Compound, Operator, Piece, Stock};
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
            for cut in cuts {
                let square =
                    Some(cut.normal.norm_squared()).filter(|square| !square.is_zero()).ok_or_else(no_volume)?;
                self.cut(first, self.plane(&(&cut.normal * &(&cut.offset / square)), &cut.normal)?)?;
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

    /// Cuts the bodies from `first` on by a plane. That cuts any Boolean of them.
    fn cut(&mut self, first: usize, plane: Surface) -> Result<(), Refusal> {
        for body in self.draft.bodies[first..].iter_mut().filter(|body| !body.has_vanished()) {
            body.faces.push(Face::new(plane.clone(), body.extent.clone(), Role::Fixed));
            match body.kind {
                BodyKind::Curved { .. } => {}
                BodyKind::Polytope(_) => match bound(&mut body.faces) {
                    Ok((extent, rims)) => (body.extent, body.kind) = (Some(extent), BodyKind::Polytope(rims)),
                    Err(_) => body.faces.clear(),
                },
                _ => return Err(Refusal::Broken("a mesh cannot be cut as a piece".into())),
            }
        }
        Ok(())
    }
}
