//! Turns a stored solid under a matrix into a primitive for the evaluator, by BRL-CAD's rules.

mod analytic;
mod arb8;
mod arbn;
mod composite;
mod sampled;
mod sweep;
mod tolerance;
mod values;

use std::sync::Arc;

pub use sampled::{Data, Samples};
use selvedge_model::Placement;
use selvedge_model::csg::{Affine, Primitive, Profile};
use selvedge_model::graph::{Context, Fault, Placed, Template};
use tolerance::Tolerance;
use values::Values;

use super::matrix::Stretch;
use super::solid::{Parameters, Sketch, SolidType};

/// A solid, with the sketch that it is swept from if it has one.
#[derive(Debug)]
pub struct Stored {
    pub solid: Parameters,
    pub sketch: Option<Box<Result<Arc<Sketch>, Fault>>>,
}

impl Template for Stored {
    fn kind(&self) -> &str {
        self.solid.kind.name()
    }

    fn place(&self, placement: &Placement, context: &Context) -> Result<Placed, Fault> {
        let (kind, stretch) = (&self.solid.kind, Stretch::of(placement));
        let mapped =
            || Ok((self.lower(Some(placement), Tolerance(context.tolerance))?.into(), Affine::identity().into()));
        let own = |scale| Ok::<_, Fault>((self.own(scale, context)?, placement.affine.clone()));
        let (primitive, affine) = match stretch {
            Stretch::Sheared => Err("the matrices above it shear it, which BRL-CAD does not allow".into()),
            Stretch::Even { scale, .. } | Stretch::Uneven { largest: scale }
                if matches!(kind, SolidType::Arb8 { .. }) && placement.mirrors() && self.is_handed(scale, context) =>
            {
                mapped()
            }
            // No matrix changes a thickness.
            _ if matches!(kind, SolidType::Plate(_)) => {
                if stretch.scales() {
                    mapped()
                } else {
                    own(1.0)
                }
            }
            Stretch::Even { scale, scales_lengths } if scales_lengths || kind.maps_truly() => own(scale),
            // Their axes have to be perpendicular where they end up.
            Stretch::Uneven { largest } if matches!(kind, SolidType::Ell | SolidType::Tgc) => {
                mapped().map(|mapped| own(largest).unwrap_or(mapped))
            }
            Stretch::Uneven { largest } if kind.maps_truly() => own(largest),
            _ => mapped(),
        }?;
        Ok(Placed { primitive, placement: affine, difference: self.difference(placement, &stretch) })
    }

    fn has_lengths(&self) -> bool {
        !self.solid.kind.maps_truly() && !matches!(self.solid.kind, SolidType::Half | SolidType::Arbn)
    }

    /// A mirror reverses the winding of an arb8's faces, by which their diagonals are chosen, and it gives a revolve a
    /// [difference](Self::difference).
    fn is_handed(&self, scale: f64, context: &Context) -> bool {
        match self.solid.kind {
            SolidType::Revolve { .. } => true,
            SolidType::Arb8 { .. } => self.own(scale, context).is_ok_and(|own| matches!(*own, Primitive::Mesh { .. })),
            _ => false,
        }
    }
}

impl Stored {
    /// How BRL-CAD's solid differs from ours, if it does.
    fn difference(&self, placement: &Placement, stretch: &Stretch) -> Option<&'static str> {
        if let SolidType::Plate(_) = self.solid.kind {
            return Some(
                "this plate-mode bot depends on the ray in BRL-CAD; as an interpretation, each triangle is thickened and \
                 joined to its neighbours",
            );
        }
        let Parameters { kind: SolidType::Revolve { .. }, numbers } = &self.solid else { return None };
        let is_partial = || numbers[9].exact().to_f64() < std::f64::consts::TAU - 1e-6;
        if stretch.scales() {
            Some("this revolve is scaled whole by the matrices above it; BRL-CAD differs, and keeps its sketch's size")
        } else if placement.mirrors() && is_partial() {
            Some("this revolve is mirrored by the matrices above it; BRL-CAD differs, and sweeps it the other way")
        } else {
            None
        }
    }

    /// The solid in its own coordinates, judged as it is after growing by `scale`.
    fn own(&self, scale: f64, context: &Context) -> Result<Arc<Primitive>, Fault> {
        let tolerance = context.tolerance;
        let shared = context.once(|| self.lower(None, Tolerance(tolerance)));
        if (scale - 1.0).abs() < 1e-3
            || tolerance == 0.0
            || matches!(self.solid.kind, SolidType::Bot { .. } | SolidType::Nmg { .. })
        {
            return shared;
        }
        let scaled = self.lower(None, Tolerance(tolerance / scale))?;
        Ok(shared.ok().filter(|shared| **shared == scaled).unwrap_or_else(|| scaled.into()))
    }

    fn profile(&self) -> Result<Option<Profile>, Fault> {
        sweep::profile(&*self.sketch.as_deref().ok_or("it has no sketch")?.clone()?)
    }

    fn lower(&self, map: Option<&Placement>, tolerance: Tolerance) -> Result<Primitive, Fault> {
        let values = &mut Values::new(&self.solid.numbers, map);
        match &self.solid.kind {
            SolidType::Arb8 { relative } => arb8::lower(values.points(*relative), tolerance),
            SolidType::Arbn => arbn::lower(values, tolerance),
            SolidType::Half => analytic::half(values, tolerance),
            SolidType::Ell => analytic::ellipsoid(values, tolerance),
            SolidType::Tgc => analytic::cone(values, tolerance),
            SolidType::Tor => analytic::torus(values, tolerance),
            SolidType::TorByVectors => analytic::torus_by_vectors(values, tolerance),
            SolidType::Eto => analytic::elliptic_torus(values, tolerance),
            SolidType::Part => analytic::particle(values, tolerance),
            SolidType::Rpc | SolidType::Rhc => analytic::conic_cylinder(values, tolerance),
            SolidType::Epa | SolidType::Ehy => analytic::dome(values, tolerance),
            SolidType::Hyp => analytic::hyperboloid(values, tolerance),
            SolidType::Pipe => composite::pipe(values, tolerance),
            SolidType::Ars { width, relative } => composite::ars(values.points(*relative), *width, tolerance),
            SolidType::Bot { triangles, oriented } => {
                composite::bot(values.points(false), triangles.clone(), *oriented)
            }
            SolidType::Plate(plate) => {
                composite::plate(&values.points(false), plate, map.is_some_and(Placement::mirrors), tolerance)
            }
            SolidType::Cline => composite::cline(values, tolerance),
            SolidType::Nmg { faces } => composite::nmg(values.points(false), faces),
            SolidType::Extrude { .. } => sweep::extrusion(values, self.profile()?, tolerance),
            SolidType::Revolve { .. } => sweep::revolution(values, self.profile()?, tolerance),
        }
    }
}
