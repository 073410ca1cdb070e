//! Solids that are given by their faces. Each is one body, whose surfaces only ever move together.

use std::sync::Arc;

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_kernel::number::Sign;

use super::{BodyKind, Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::{Affine, Duty, Shared, Standard, Trim, Trimmed, Vector, Wall};
use crate::geometry::space::{Bounds, Extent, Vec3};
use crate::geometry::surface::{Canonical, MOST_DEGREE, PlaneCurve, Surface};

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

/// The shape of a standard surface, and whether its equation is negative on the inside.
fn canonical(standard: &Standard) -> Result<(Canonical, bool), Refusal> {
    let shape = match standard.clone() {
        Standard::Sphere => Canonical::Sphere,
        Standard::Cone { slope, weight } => Canonical::Ruled { slopes: [slope.clone(), slope], weight },
        Standard::Paraboloid => Canonical::Paraboloid,
        Standard::Saddle => Canonical::Saddle,
        Standard::ParabolicCylinder => Canonical::ParabolicCylinder,
        Standard::HyperbolicCylinder(k) => Canonical::HyperbolicCylinder { k },
        Standard::TwoSheets(k) => Canonical::TwoSheets { k },
        Standard::OneSheet(k) => Canonical::OneSheet { k },
        Standard::Torus { radius, tube: [across, along], weight } => {
            Canonical::Torus { radius, section: [[across, Rational::new()], [Rational::new(), along]], weight }
        }
        Standard::Swept(coefficients) => return swept(&coefficients),
    };
    Ok((shape, true))
}

fn swept(coefficients: &[Vector]) -> Result<(Canonical, bool), Refusal> {
    let curve = (coefficients.len() <= MOST_DEGREE + 1).then(|| PlaneCurve::new(coefficients)).flatten();
    let left = curve.as_ref().and_then(PlaneCurve::sign_on_left);
    let (curve, left) = curve.zip(left).ok_or_else(|| {
        Refusal::Unsupported(format!(
            "extruded spline with a degree above {MOST_DEGREE}, or that its own curve crosses,"
        ))
    })?;
    Ok((Canonical::Swept(Arc::new(curve)), left == Sign::Negative))
}

impl Builder<'_> {
    pub(super) fn trimmed(&mut self, solid: &Shared<Trimmed>) -> Built {
        let wall = |wall: &Wall| match wall {
            Wall::Plane(side) => Ok((Arc::new(self.exact_half_space(&side.normal, side.offset.clone())?), true)),
            Wall::Curved(standard, frame) => {
                let (shape, inside) = canonical(standard)?;
                Ok((Arc::new(Surface::curved(shape, self.placement.after(frame)).ok_or_else(no_volume)?), inside))
            }
        };
        let walls = solid.walls.iter().map(wall).collect::<Result<Vec<_>, _>>()?;
        let is_unmoved = self.placement.is_identity();
        let face = |Trim { wall, duty, hull, margin }: &Trim| {
            let (own, (surface, inside)) =
                (Extent::of_points(hull.iter().copied()).grown(*margin), walls[*wall].clone());
            let extent = Some(if is_unmoved { own } else { own.mapped(&self.placement) });
            Face {
                surface,
                inside,
                extent,
                role: if *duty == Duty::Face { Role::Fixed } else { Role::Joint },
                branch: None,
            }
        };
        let faces = Vec::from_iter(solid.trims.iter().map(face));
        let bounds = Bounds::union_of(faces.iter().filter_map(|face| Some(face.extent.as_ref()?.bounds)));
        let guided = Guided::new(solid.clone(), self.placement.clone());
        Ok(self.add(faces, BodyKind::Trimmed(guided.into()), Some(Extent::of_points(bounds.corners()))))
    }
}
