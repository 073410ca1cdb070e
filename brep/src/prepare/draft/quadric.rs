//! Solids with one curved side and flat ends, each a canonical shape under a rational frame.

use std::array::from_fn;
use std::sync::Arc;

use rug::Rational;

use super::{BodyKind, Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Vector};
use crate::geometry::space::enclosed::{Enclosed, around, once_rounded};
use crate::geometry::space::{Blob, Extent, Vec3};
use crate::geometry::surface::{Canonical, Curved, Surface};

/// A curved surface in its place, from which a body's faces are made.
pub(super) struct Side {
    pub(super) surface: Arc<Surface>,
}

impl Side {
    pub(super) fn curved(&self) -> &Curved {
        self.surface.as_curved().expect("a side is curved")
    }

    /// The ellipse with these canonical semi-axes at a canonical height. Each number may have been rounded once.
    pub(super) fn section(&self, height: f64, sizes: [f64; 2]) -> Blob<Enclosed> {
        let [a, b] = from_fn(|i| self.curved().axis(i, once_rounded(sizes[i])));
        Blob::disc(self.curved().place(&around(&(Vec3::z() * height))), a, b)
    }

    /// The hull of some points, which may have been rounded once, and some ellipses.
    pub(super) fn hull(&self, canonical_points: &[[f64; 3]], blobs: &[Blob<Enclosed>]) -> Extent {
        let points = canonical_points.iter().map(|point| self.curved().place(&point.map(once_rounded)));
        Extent::new(points, blobs.iter().cloned())
    }

    pub(super) fn face(&self, extent: &Extent, role: Role) -> Face {
        Face { surface: self.surface.clone(), inside: true, extent: Some(extent.clone()), role, branch: None }
    }

    fn cap(&self, axis: usize, level: impl Into<Rational>, upward: bool, extent: Option<Extent>, role: Role) -> Face {
        Face::new(self.curved().level_plane(axis, &level.into(), upward), extent, role)
    }
}

fn positive(value: Rational) -> Result<Rational, Refusal> {
    if value.is_positive() { Ok(value) } else { Err(no_volume()) }
}

pub(super) fn nonzero(vector: Vector) -> Result<Vector, Refusal> {
    if vector.is_zero() { Err(no_volume()) } else { Ok(vector) }
}

/// For a hyperbola whose asymptotes cross `gap` times its height beyond its vertex: the canonical height of its base
/// chord, and the `k` that makes that chord end at ±1.
fn hyperbola(gap: &Rational) -> (Rational, Rational) {
    let base = gap.clone().recip() + 1u32;
    (base.clone(), base.square() - 1u32)
}

impl Builder<'_> {
    /// A shape under a frame that is given in the primitive's own coordinates.
    pub(super) fn side(&self, shape: Canonical, frame: &Affine) -> Result<Side, Refusal> {
        let surface = Surface::curved(shape, self.placement.after(frame)).ok_or_else(no_volume)?;
        Ok(Side { surface: Arc::new(surface) })
    }

    /// The body inside a side and some planes.
    pub(super) fn capped(
        &mut self,
        side: &Side,
        extent: Extent,
        role: Role,
        caps: impl IntoIterator<Item = Face>,
    ) -> usize {
        let faces = [side.face(&extent, role)].into_iter().chain(caps).collect();
        self.add(faces, BodyKind::Curved { pointed: false }, Some(extent))
    }

    pub(super) fn ellipsoid(&mut self, frame: &Affine, role: Role) -> Built {
        let side = self.side(Canonical::Sphere, frame)?;
        let embedding = &side.curved().embedding;
        let ball =
            Blob { centre: around(&embedding.origin), axes: from_fn(|i| around(&embedding.axes.column(i).into())) };
        Ok(self.capped(&side, Extent::new([], [ball]), role, []))
    }

    pub(super) fn cone(&mut self, base: &Vector, height: &Vector, axes: &[Vector; 2], top: &[Vector; 2]) -> Built {
        let [a, b] = [0, 1].map(|i| nonzero(self.rounding.point(&axes[i])));
        let frame = Affine { axes: [a?, b?, self.rounding.point(height)], origin: self.rounding.point(base) };
        let ratios = |axes: &[Vector], top: &[Vector]| [0, 1].map(|i| top[i].norm_squared() / axes[i].norm_squared());
        let (stored, mut squares) =
            (ratios(axes, top), ratios(&frame.axes, &top.each_ref().map(|axis| self.rounding.point(axis))));
        if stored[0] == stored[1] {
            squares[1] = squares[0].clone();
        }
        self.frustum(&frame, squares.map(|square| self.rounding.sqrt(&square)), [Role::Free; 2])
    }

    /// The solid between the unit circle at canonical height 0 and the ellipse with these semi-axes at height 1.
    /// The roles are those of the side and of the ends.
    pub(super) fn frustum(&mut self, frame: &Affine, top: [Rational; 2], roles: [Role; 2]) -> Built {
        self.weighted_frustum(frame, top, 1.into(), roles)
    }

    /// The same, for a cone whose sections have a weight.
    pub(super) fn weighted_frustum(
        &mut self,
        frame: &Affine,
        top: [Rational; 2],
        weight: Rational,
        [role, cap_role]: [Role; 2],
    ) -> Built {
        let room = if weight == 1 { 1.0 } else { 1.0 + 4.0 * f64::EPSILON };
        let pointed = top.iter().all(Rational::is_zero);
        let side = self.side(Canonical::Ruled { slopes: top.clone().map(|size| size - 1u32), weight }, frame)?;
        let mut ends =
            [side.section(0.0, [room; 2]), side.section(1.0, top.each_ref().map(|size| size.to_f64() * room))];
        let mut caps = Vec::new();
        if let Some(along) = top.iter().position(|size| !size.is_zero()).filter(|&along| top[1 - along].is_zero()) {
            // The quartic holds the whole line of a straight top edge. Two planes clear of the solid cut it short.
            let reach = top[along].clone().max(1.into()) * 2u32;
            ends[1] = side.section(1.0, from_fn(|i| if i == along { reach.to_f64() } else { 0.0 }));
            for (upward, level) in [(true, reach.clone()), (false, -reach)] {
                let tip = from_fn(|i| if i == along { level.to_f64() } else { f64::from(i == 2) });
                caps.push(side.cap(along, level, upward, Some(side.hull(&[tip], &[])), Role::Fixed));
            }
        }
        let top_role = if caps.is_empty() { cap_role } else { Role::Fixed };
        let extent = side.hull(&[], &ends);
        let mut faces = vec![side.face(&extent, if caps.is_empty() { role } else { Role::Fixed })];
        faces.push(side.cap(2, 0, false, Some(side.hull(&[], &ends[..1])), cap_role));
        faces.push(side.cap(2, 1, true, Some(side.hull(&[], &ends[1..])), top_role));
        faces.extend(caps);
        Ok(self.add(faces, BodyKind::Curved { pointed }, Some(extent)))
    }

    pub(super) fn conic_cylinder(
        &mut self,
        vectors: [&Vector; 3],
        half_width: &Rational,
        asymptote: Option<&Rational>,
    ) -> Built {
        let [base, height, breadth] = vectors.map(|vector| self.rounding.point(vector));
        let across =
            self.rounding.resized(&nonzero(breadth.cross(&height))?, &positive(self.rounding.length(half_width))?);
        let Some(asymptote) = asymptote else {
            return self.parabolic_prism(&Affine { axes: [across, breadth, height], origin: base }, [Role::Free; 2]);
        };
        let gap = positive(self.rounding.length(asymptote))? / self.rounding.norm(&breadth);
        let (chord, k) = hyperbola(&gap);
        let back = &breadth * &-gap;
        let frame = Affine { origin: &(&base + &breadth) - &back, axes: [across, back, height] };
        let side = self.side(Canonical::HyperbolicCylinder { k }, &frame)?;
        let other_sheet = side.cap(1, 0, false, None, Role::Hidden);
        Ok(self.prism(&side, [chord, 1.into()], [Role::Free; 2], Some(other_sheet)))
    }

    /// The solid between the canonical parabola and its chord at `y = 0`, from height 0 to 1.
    pub(super) fn parabolic_prism(&mut self, frame: &Affine, roles: [Role; 2]) -> Built {
        let side = self.side(Canonical::ParabolicCylinder, frame)?;
        Ok(self.prism(&side, [0.into(), 1.into()], roles, None))
    }

    /// The solid from height 0 to 1 between a conic's chord and its vertex, both given by their canonical `y`.
    fn prism(
        &mut self,
        side: &Side,
        [chord, vertex]: [Rational; 2],
        [role, cap_role]: [Role; 2],
        extra: Option<Face>,
    ) -> usize {
        let hull = |levels: &[&Rational], heights: &[f64]| {
            let corners =
                levels.iter().flat_map(|y| heights.iter().flat_map(|&z| [-1.0, 1.0].map(|x| [x, y.to_f64(), z])));
            side.hull(&corners.collect::<Vec<_>>(), &[])
        };
        let ends = [0, 1].map(|z| side.cap(2, z, z == 1, Some(hull(&[&chord, &vertex], &[z.into()])), cap_role));
        let flat = side.cap(1, &chord, chord > vertex, Some(hull(&[&chord], &[0.0, 1.0])), role);
        self.capped(side, hull(&[&chord, &vertex], &[0.0, 1.0]), role, ends.into_iter().chain([flat]).chain(extra))
    }

    pub(super) fn dome(
        &mut self,
        [base, height, major]: [&Vector; 3],
        radii: &[Rational; 2],
        asymptote: Option<&Rational>,
    ) -> Built {
        let (base, height, major) =
            (self.rounding.point(base), self.rounding.point(height), self.rounding.direction(major));
        let across = nonzero(height.cross(&major))?;
        let [a, b] = [(across.cross(&height), &radii[0]), (across, &radii[1])].map(|(direction, radius)| {
            Ok::<_, Refusal>(self.rounding.resized(&direction, &positive(self.rounding.length(radius))?))
        });
        let (side, floor) = match asymptote {
            None => {
                (self.side(Canonical::Paraboloid, &Affine { axes: [a?, b?, height], origin: base })?, Rational::new())
            }
            Some(asymptote) => {
                let gap = positive(self.rounding.length(asymptote))? / self.rounding.norm(&height);
                let (floor, k) = hyperbola(&gap);
                let back = &height * &-gap;
                let frame = Affine { origin: &(&base + &height) - &back, axes: [a?, b?, back] };
                (self.side(Canonical::TwoSheets { k }, &frame)?, floor)
            }
        };
        let ends = [floor.to_f64(), 1.0].map(|level| side.section(level, [1.0; 2]));
        let flat = side.cap(2, &floor, floor > 1, Some(side.hull(&[], &ends[..1])), Role::Free);
        let other_sheet = asymptote.map(|_| side.cap(2, 0, false, None, Role::Hidden));
        Ok(self.capped(&side, side.hull(&[], &ends), Role::Free, [flat].into_iter().chain(other_sheet)))
    }

    pub(super) fn saddle(&mut self, centre: &Vector, axes: &[Vector; 3], top: &Rational) -> Built {
        let axes = axes.each_ref().map(|axis| self.rounding.direction(axis));
        let side = self.side(Canonical::Saddle, &Affine { axes, origin: self.rounding.point(centre) })?;
        let cuboid = |xs: &[f64], ys: &[f64], zs: &[f64]| {
            let corners = xs.iter().flat_map(|&x| ys.iter().flat_map(move |&y| zs.iter().map(move |&z| [x, y, z])));
            side.hull(&Vec::from_iter(corners), &[])
        };
        let (both, heights) = ([-1.0, 1.0], [-1.0, top.to_f64()]);
        let mut faces = vec![side.face(&cuboid(&both, &both, &both), Role::Free)];
        faces.push(side.cap(2, top, true, Some(cuboid(&both, &both, &heights[1..])), Role::Free));
        for level in [-1, 1] {
            faces.push(side.cap(0, level, level > 0, Some(cuboid(&[level.into()], &both, &heights)), Role::Free));
            faces.push(side.cap(1, level, level > 0, Some(cuboid(&both, &[level.into()], &heights)), Role::Free));
        }
        Ok(self.add(faces, BodyKind::Curved { pointed: false }, Some(cuboid(&both, &both, &heights))))
    }

    pub(super) fn hyperboloid(&mut self, vectors: [&Vector; 3], minor: &Rational, neck: &Rational) -> Built {
        let [base, height, major] = vectors.map(|vector| self.rounding.point(vector));
        let neck = positive(self.rounding.direction(&Vector::new(neck, 1, 0))[0].clone())?;
        let across = self.rounding.resized(&nonzero(height.cross(&major))?, &positive(self.rounding.length(minor))?);
        let (half, flare) = (&height / &Rational::from(2), neck.clone().recip());
        let frame = Affine { origin: &base + &half, axes: [&major * &neck, &across * &neck, half] };
        let side = self.side(Canonical::OneSheet { k: positive(flare.clone().square() - 1u32)? }, &frame)?;
        let ends = [-1.0, 1.0].map(|level| side.section(level, [flare.to_f64(); 2]));
        let caps = [0, 1]
            .map(|end| side.cap(2, 2 * end as i32 - 1, end == 1, Some(side.hull(&[], &ends[end..=end])), Role::Free));
        Ok(self.capped(&side, side.hull(&[], &ends), Role::Free, caps))
    }
}
