//! Solids that are given by their faces. Each is one body, whose surfaces only ever move together.

use std::sync::Arc;

use nalgebra::Matrix3;
use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::Form;

use super::branch::{Branch, Derivative};
use super::{BodyKind, Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Duty, Shared, Standard, Trim, Trimmed, Vector, Wall};
use crate::geometry::space::{Bounds, Extent, Vec3};
use crate::geometry::surface::{Canonical, Corner, Left, MOST_DEGREE, PlaneCurve, Surface};

/// A trimmed solid in some place. Its body has one face for each trim.
#[derive(Clone, Debug)]
pub(crate) struct Guided {
    pub(crate) solid: Shared<Trimmed>,
    placement: Affine,
    /// The way back to its own coordinates, and the most that this stretches a length.
    back: Option<(Matrix3<f64>, Vec3, f64)>,
}

impl Guided {
    fn new(solid: Shared<Trimmed>, placement: Affine) -> Self {
        let inverse = placement.inverse().filter(|_| !placement.is_identity());
        Self { solid, back: inverse.map(|own| (own.rough(), placement.origin.to_f64(), own.rough().norm())), placement }
    }

    pub(super) fn moved(&self, map: &Affine) -> Self {
        Self::new(self.solid.clone(), map.after(&self.placement))
    }

    /// A ball in its own coordinates that holds a box.
    pub(crate) fn ball(&self, bounds: &Bounds) -> (Vec3, f64) {
        let (centre, radius) = (bounds.centre(), 0.5 * bounds.diagonal());
        self.back.map_or((centre, radius), |(linear, origin, stretch)| (linear * (centre - origin), radius * stretch))
    }
}

/// The curve with some coefficients and its left side, unless no wall can be swept from it.
fn sweepable(coefficients: &[Vector]) -> Option<(PlaneCurve, Left)> {
    let is_bent = coefficients.iter().skip(2).any(|term| !term.is_zero());
    let curve = (is_bent && coefficients.len() <= MOST_DEGREE + 1).then(|| PlaneCurve::new(coefficients))??;
    curve.left().map(|left| (curve, left))
}

/// Why a wall cannot be evaluated, if it cannot. The words describe its surface.
pub fn lack_of(wall: &Wall) -> Option<String> {
    let Wall::Curved(Standard::Swept(coefficients), _) = wall else { return None };
    sweepable(coefficients).is_none().then(|| match coefficients.len() - 1 {
        ..=MOST_DEGREE => "an extruded spline that its own curve crosses".into(),
        degree => format!("an extruded spline of degree {degree}, above {MOST_DEGREE}"),
    })
}

/// The side of a face's surface, cut to some signs of other forms. If it `is_hollow`, all that is cut off is added instead.
fn confined(face: Face, cuts: Vec<(Arc<Form>, Sign)>, is_hollow: bool) -> Face {
    let step = |(form, sign), otherwise| Derivative { form, on_branch: [sign; 2], otherwise: [otherwise; 2] };
    let mut derivatives = vec![step((face.surface.form.clone(), -face.beyond()), false)];
    derivatives.extend(cuts.into_iter().map(|cut| step(cut, is_hollow)));
    Face { branch: (derivatives.len() > 1).then(|| Arc::new(Branch { derivatives, node: None })), ..face }
}

/// The inside of a standard surface under a map. Beyond a line on which it meets itself, its equation has another inside,
/// which a plane cuts off unless it is clear of `extents`.
fn inside(standard: &Standard, frame: Affine, extents: &[&Extent]) -> Option<Face> {
    let mut left = None;
    let shape = match standard.clone() {
        Standard::Sphere => Canonical::Sphere,
        Standard::Cone { slope, weight } => Canonical::Ruled { slopes: [slope.clone(), slope], weight },
        Standard::QuarticCone(slopes) => Canonical::ruled(slopes),
        Standard::Paraboloid => Canonical::Paraboloid,
        Standard::Saddle => Canonical::Saddle,
        Standard::ParabolicCylinder => Canonical::ParabolicCylinder,
        Standard::HyperbolicCylinder(k) => Canonical::HyperbolicCylinder { k },
        Standard::TwoSheets(k) => Canonical::TwoSheets { k },
        Standard::OneSheet(k) => Canonical::OneSheet { k },
        Standard::Torus { radius, section, weight } => Canonical::Torus { radius, section, weight },
        Standard::Swept(coefficients) => {
            let (curve, own) = sweepable(&coefficients)?;
            left = Some(own);
            Canonical::Swept(Arc::new(curve))
        }
    };
    let face = Face::new(Surface::curved(shape, frame)?, None, Role::Fixed);
    let curved = face.surface.as_curved()?;
    Some(match (standard, left) {
        (Standard::QuarticCone(slopes), _) => {
            let folds = slopes.iter().filter(|slope| !slope.is_zero());
            let planes = folds.map(|slope| curved.level_plane(2, &-slope.clone().recip(), slope.is_negative()));
            let near = planes.filter(|plane| extents.iter().any(|own| plane.sign_over(own) != Some(-plane.outside)));
            let cuts = near.map(|plane| (plane.form, -plane.outside)).collect();
            confined(face, cuts, false)
        }
        (_, Some(Left { sign, corner: Some(Corner { line, side, is_convex }) })) => {
            let (form, factor) = curved.swept_form(&line);
            confined(Face { inside: sign == Sign::Negative, ..face }, vec![(form, side * factor)], !is_convex)
        }
        (_, left) => Face { inside: left.is_none_or(|left| left.sign == Sign::Negative), ..face },
    })
}

impl Builder<'_> {
    pub(super) fn trimmed(&mut self, solid: &Shared<Trimmed>) -> Built {
        let is_unmoved = self.placement.is_identity();
        let extent = |Trim { hull, margin, .. }: &Trim| {
            let own = Extent::of_points(hull.iter().copied()).grown(*margin);
            if is_unmoved { own } else { own.mapped(&self.placement) }
        };
        let (extents, mut of_walls) =
            (Vec::from_iter(solid.trims.iter().map(extent)), vec![Vec::new(); solid.walls.len()]);
        solid.trims.iter().zip(&extents).for_each(|(trim, extent)| of_walls[trim.wall].push(extent));
        let wall = |(wall, extents): (&Wall, Vec<_>)| match wall {
            Wall::Plane(side) => {
                Ok(Face::new(self.exact_half_space(&side.normal, side.offset.clone())?, None, Role::Fixed))
            }
            Wall::Curved(standard, frame) => inside(standard, self.placement.after(frame), &extents)
                .ok_or_else(|| lack_of(wall).map_or_else(no_volume, Refusal::Unsupported)),
        };
        let walls = solid.walls.iter().zip(of_walls).map(wall).collect::<Result<Vec<_>, _>>()?;
        let face = |(Trim { wall, duty, .. }, extent): (&Trim, Extent)| Face {
            extent: Some(extent),
            role: if *duty == Duty::Face { Role::Fixed } else { Role::Joint },
            ..walls[*wall].clone()
        };
        let faces = Vec::from_iter(solid.trims.iter().zip(extents).map(face));
        let bounds = Bounds::union_of(faces.iter().filter_map(|face| Some(face.extent.as_ref()?.bounds)));
        let guided = Guided::new(solid.clone(), self.placement.clone());
        Ok(self.add(faces, BodyKind::Trimmed(guided.into()), Some(Extent::of_points(bounds.corners()))))
    }
}
