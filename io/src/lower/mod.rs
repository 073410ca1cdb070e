//! Turns a stored solid under a matrix into a primitive for the evaluator, by BRL-CAD's rules.

mod analytic;
mod arb8;
mod arbn;
mod composite;
mod placement;
mod sweep;
mod tolerance;
mod values;

use std::sync::{Arc, OnceLock};

use selvedge_brep::csg::{Affine, Leaf, Primitive};

pub use placement::Placement;
use placement::Stretch;
use tolerance::Tolerance;
use values::Values;

use crate::database::{Body, Kind, Solid};
use crate::{Database, Problem};

/// Why an object gives no primitive.
#[derive(Clone, Debug)]
pub enum Fault {
    /// It breaks one of BRL-CAD's rules, and is the empty set.
    Invalid(String),
    /// It is of this kind, which has no volume.
    Hollow(&'static str),
    /// Its point set is unknown.
    Corrupt(Problem),
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Invalid(cause.into())
    }
}

fn require(holds: bool, otherwise: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

/// The primitives of a database, each made at most once in its own coordinates, when it is first used.
pub struct Primitives<'a> {
    database: &'a Database,
    tolerance: Tolerance,
    shared: Vec<OnceLock<Result<Arc<Primitive>, Fault>>>,
}

impl<'a> Primitives<'a> {
    pub fn new(database: &'a Database, tolerance: f64) -> Self {
        let shared = database.objects.iter().map(|_| OnceLock::new()).collect();
        Self { database, tolerance: Tolerance(tolerance), shared }
    }

    /// The leaf for one use of an object that is not a combination.
    pub fn leaf(&self, id: usize, placement: &Placement) -> Result<Leaf, Fault> {
        let object = &self.database.objects[id];
        let (primitive, placement) = match &object.body {
            Body::Solid(solid) => self.place(id, solid, placement)?,
            Body::Unsupported { kind, .. } => (Primitive::Unsupported(kind.clone()).into(), Affine::identity()),
            Body::Hollow(kind) => return Err(Fault::Hollow(kind)),
            Body::Sketch(_) => return Err(Fault::Hollow("sketch")),
            Body::Combination(_) => return Err("a combination is no primitive".into()),
            Body::Corrupt(cause) => return Err(Fault::Corrupt(self.database.problem(id, cause))),
        };
        Ok(Leaf { name: object.name.clone(), primitive, placement })
    }

    /// How BRL-CAD's solid differs from the one that [`Self::leaf`] gives, if it does.
    pub fn difference(&self, id: usize, placement: &Placement) -> Option<&'static str> {
        let Body::Solid(Solid { kind: Kind::Revolve { .. }, numbers }) = &self.database.objects[id].body else {
            return None;
        };
        let is_partial = || numbers[9].exact().to_f64() < std::f64::consts::TAU - 1e-6;
        if placement.scales() {
            Some("this revolve is scaled whole by the matrices above it; BRL-CAD differs, and keeps its sketch's size")
        } else if placement.mirrors() && is_partial() {
            Some("this revolve is mirrored by the matrices above it; BRL-CAD differs, and sweeps it the other way")
        } else {
            None
        }
    }

    /// Whether a mirror does more to an object, at this scale, than give its image. It reverses the winding of an
    /// arb8's faces, by which their diagonals are chosen, and it gives a revolve a [difference](Self::difference).
    pub fn is_handed(&self, id: usize, scale: f64) -> bool {
        match &self.database.objects[id].body {
            Body::Solid(Solid { kind: Kind::Revolve { .. }, .. }) => true,
            Body::Solid(solid @ Solid { kind: Kind::Arb8 { .. }, .. }) => {
                self.own(id, solid, scale).is_ok_and(|primitive| matches!(*primitive, Primitive::Mesh { .. }))
            }
            _ => false,
        }
    }

    fn place(&self, id: usize, solid: &Solid, placement: &Placement) -> Result<(Arc<Primitive>, Affine), Fault> {
        let mapped = || Ok((self.lower(solid, Some(placement), self.tolerance)?.into(), Affine::identity()));
        let own = |scale| Ok((self.own(id, solid, scale)?, placement.affine.clone()));
        match placement.stretch() {
            Stretch::Sheared => Err("the matrices above it shear it, which BRL-CAD does not allow".into()),
            Stretch::Even { scale, .. } | Stretch::Uneven { largest: scale }
                if matches!(solid.kind, Kind::Arb8 { .. }) && placement.mirrors() && self.is_handed(id, scale) =>
            {
                mapped()
            }
            Stretch::Even { scale, scales_lengths } if scales_lengths || solid.kind.maps_truly() => own(scale),
            // Their axes have to be perpendicular where they end up.
            Stretch::Uneven { largest } if matches!(solid.kind, Kind::Ell | Kind::Tgc) => {
                mapped().map(|mapped| own(largest).unwrap_or(mapped))
            }
            Stretch::Uneven { largest } if solid.kind.maps_truly() => own(largest),
            _ => mapped(),
        }
    }

    /// The solid in its own coordinates, judged as it is after growing by `scale`.
    fn own(&self, id: usize, solid: &Solid, scale: f64) -> Result<Arc<Primitive>, Fault> {
        let shared = self.shared[id].get_or_init(|| self.lower(solid, None, self.tolerance).map(Arc::new));
        if (scale - 1.0).abs() < 1e-3 || self.tolerance.0 == 0.0 || matches!(solid.kind, Kind::Bot { .. }) {
            return shared.clone();
        }
        let scaled = self.lower(solid, None, Tolerance(self.tolerance.0 / scale))?;
        Ok(shared.as_ref().ok().filter(|shared| ***shared == scaled).cloned().unwrap_or_else(|| scaled.into()))
    }

    fn lower(&self, solid: &Solid, map: Option<&Placement>, tolerance: Tolerance) -> Result<Primitive, Fault> {
        let values = &mut Values::new(&solid.numbers, map);
        match &solid.kind {
            Kind::Arb8 { relative } => arb8::lower(&values.points(*relative), tolerance),
            Kind::Arbn => arbn::lower(values, tolerance),
            Kind::Half => analytic::half(values, tolerance),
            Kind::Ell => analytic::ellipsoid(values, tolerance),
            Kind::Tgc => analytic::cone(values, tolerance),
            Kind::Tor => analytic::torus(values, tolerance),
            Kind::TorByVectors => analytic::torus_by_vectors(values, tolerance),
            Kind::Eto => analytic::elliptic_torus(values, tolerance),
            Kind::Part => analytic::particle(values, tolerance),
            Kind::Rpc | Kind::Rhc => analytic::conic_cylinder(values, tolerance),
            Kind::Epa | Kind::Ehy => analytic::dome(values, tolerance),
            Kind::Hyp => analytic::hyperboloid(values, tolerance),
            Kind::Pipe => composite::pipe(values, tolerance),
            Kind::Ars { width, relative } => composite::ars(values.points(*relative), *width, tolerance),
            Kind::Bot { triangles, oriented } => composite::bot(values.points(false), triangles.clone(), *oriented),
            Kind::Extrude { sketch } => sweep::extrusion(values, sweep::profile(self.database, sketch)?, tolerance),
            Kind::Revolve { sketch } => sweep::revolution(values, sweep::profile(self.database, sketch)?, tolerance),
        }
    }
}
