//! Which types of surface admit which kind of degeneracy, and how each such scene is put together.

use std::array::from_fn;

use rand::Rng;
use selvedge_brep::DegeneracyKind;
use selvedge_model::csg::{Affine, Vector};

use super::specimen::{Specimen, ratio, rotation};
use super::surface::{Curve, Slope, Surface};

#[derive(Clone)]
pub struct Recipe {
    pub kind: DegeneracyKind,
    pub surfaces: Vec<Surface>,
}

/// Solids that are degenerate until the last one is moved.
pub struct Layout {
    pub solids: Vec<Specimen>,
    /// The operator between the first two, in BRL-CAD's spelling. Its result is not empty. The others are added to it.
    pub operator: char,
    /// A unit vector along which any short move of the last solid ends the degeneracy.
    pub escape: Vector,
    /// Whether the contact is the origin alone.
    pub at_origin: bool,
}

/// Each way to choose `count` types, of which some may be equal.
fn choices(count: usize) -> Vec<Vec<Surface>> {
    let extend = |chosen: Vec<Surface>| {
        let later = Surface::ALL.iter().filter(|next| chosen.last().is_none_or(|last| last <= next));
        later.map(|&next| [&chosen[..], &[next]].concat()).collect::<Vec<_>>()
    };
    (0..count).fold(vec![Vec::new()], |all, _| all.into_iter().flat_map(extend).collect())
}

fn pick<T: Copy>(random: &mut impl Rng, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

/// A rotation that keeps no axis, and takes none to a coordinate plane.
pub fn any_rotation(random: &mut impl Rng) -> Affine {
    loop {
        let turn = rotation(from_fn(|_| random.random_range(-5..=5) * 2 + 1));
        if turn.axes.iter().all(|axis| axis.0.iter().all(|entry| !entry.is_zero())) {
            return turn;
        }
    }
}

/// Turns about one axis, through angles that differ by no multiple of a right angle.
fn turns_about<const N: usize>(random: &mut impl Rng, axis: usize) -> [Affine; N] {
    let mut halves = vec![[2, 1], [3, 2], [4, 1], [5, 2], [6, 1], [5, 4]];
    from_fn(|_| {
        let [w, sine] = halves.swap_remove(random.random_range(0..halves.len()));
        let [w, sine] = pick(random, &[[w, sine], [w, -sine], [sine, w], [sine, -w]]);
        rotation(from_fn(|i| if i == 0 { w } else { sine * i32::from(i == axis + 1) }))
    })
}

impl Recipe {
    /// The recipes of one kind. Concurrent surfaces are each three types with a plane.
    pub fn all(kind: DegeneracyKind) -> Vec<Self> {
        let chosen = match kind {
            DegeneracyKind::CoincidentSurfaces => choices(1).into_iter().map(|one| one.repeat(2)).collect(),
            DegeneracyKind::TangentAlongCurve | DegeneracyKind::TangentAtPoint => choices(2),
            DegeneracyKind::CurveOnSurface | DegeneracyKind::CurveTangentToSurface => choices(3),
            DegeneracyKind::ConcurrentSurfaces => {
                choices(3).into_iter().map(|three| [three, vec![Surface::Plane]].concat()).collect()
            }
            DegeneracyKind::SingularPoint => {
                let types = &Surface::ALL;
                types.iter().flat_map(|&first| types.iter().map(move |&second| vec![first, second])).collect()
            }
        };
        chosen.into_iter().map(|surfaces| Self { kind, surfaces }).filter(Self::is_admitted).collect()
    }

    fn is_admitted(&self) -> bool {
        let is_plane = |surface: &Surface| *surface == Surface::Plane;
        match self.kind {
            DegeneracyKind::CoincidentSurfaces | DegeneracyKind::ConcurrentSurfaces => true,
            DegeneracyKind::TangentAlongCurve | DegeneracyKind::CurveOnSurface => self.curves().next().is_some(),
            DegeneracyKind::TangentAtPoint => {
                let has_flat_line =
                    |surface: &Surface| surface.is_flat_along_line() && surface.along(Curve::Line, 0).is_some();
                !(self.surfaces.iter().any(is_plane) && self.surfaces.iter().all(has_flat_line))
            }
            DegeneracyKind::CurveTangentToSurface => !self.surfaces.iter().all(is_plane),
            DegeneracyKind::SingularPoint => self.surfaces[0].pointed(0).is_some(),
        }
    }

    /// Each curve that the surfaces can share in the way of their kind, with solids on it.
    fn curves(&self) -> impl Iterator<Item = (Curve, Vec<Specimen>)> {
        let tangent = self.kind == DegeneracyKind::TangentAlongCurve;
        let slopes = [Slope::Leaning(0), Slope::Upright, Slope::Flat];
        let circles = slopes.into_iter().take(if tangent { 3 } else { 1 }).map(Curve::Circle);
        [Curve::Line, Curve::Parabola, Curve::Hyperbola].into_iter().chain(circles).filter_map(move |curve| {
            let solid = |(slot, &surface): (usize, &Surface)| {
                let variant = self.surfaces[..slot].iter().filter(|&&earlier| earlier == surface).count();
                match curve {
                    _ if tangent => surface.along(curve, variant).filter(|_| is_tangent(surface, curve, variant)),
                    Curve::Circle(_) => [Slope::Leaning(slot), Slope::Upright, Slope::Flat]
                        .into_iter()
                        .find_map(|slope| surface.along(Curve::Circle(slope), variant)),
                    _ => surface.along(curve, variant),
                }
            };
            Some((curve, self.surfaces.iter().enumerate().map(solid).collect::<Option<_>>()?))
        })
    }

    pub fn lay_out(&self, random: &mut impl Rng) -> Layout {
        let through = |slot: usize| self.surfaces[slot].through_origin(slot % 3);
        let (flip, opposed) = (rotation([0, 1, 0, 0]), random.random());
        let facing = |solid: Specimen| if opposed { solid.placed(&flip) } else { solid };
        let (mut operators, mut escape) = (&['u', '-', 'n'][..], Vector::new(ratio(2, 7), ratio(3, 7), ratio(6, 7)));
        let (apart, nested) = (&['u', '-'][..], &['u', 'n'][..]);
        let mut at_origin = true;
        let solids = match self.kind {
            DegeneracyKind::CoincidentSurfaces => {
                use Surface::{Cylinder, HyperbolicCylinder, ParabolicCylinder, Plane};
                let slides = matches!(self.surfaces[0], Plane | Cylinder | ParabolicCylinder | HyperbolicCylinder);
                (operators, at_origin) = (nested, false);
                vec![through(0), through(0).moved(Vector::new(ratio(slides.into(), 3), 0, 0))]
            }
            DegeneracyKind::TangentAlongCurve | DegeneracyKind::CurveOnSurface => {
                let mut curves: Vec<_> = self.curves().collect();
                let (curve, mut solids) = curves.swap_remove(random.random_range(0..curves.len()));
                at_origin = false;
                if self.kind == DegeneracyKind::TangentAlongCurve {
                    let necks = self.surfaces.iter().filter(|&&surface| surface == Surface::OneSheet).count();
                    let outside = if curve == Curve::Line { opposed } else { curve == Curve::Hyperbola && necks == 1 };
                    operators = if outside { apart } else { nested };
                    solids[1] = if curve == Curve::Line { facing(solids[1].clone()) } else { solids[1].clone() };
                } else if curve == Curve::Line {
                    solids = solids
                        .into_iter()
                        .zip(turns_about::<3>(random, 0))
                        .map(|(solid, turn)| solid.placed(&turn))
                        .collect();
                }
                solids
            }
            DegeneracyKind::TangentAtPoint => {
                let [spin] = turns_about(random, 2);
                (operators, escape) = (if opposed { apart } else { nested }, Vector::axis(2));
                // At full size, a sphere has its centre on a revolved surface's axis, and touches it along a circle.
                vec![through(0).scaled(&ratio(4, 5)), facing(through(1).placed(&spin))]
            }
            DegeneracyKind::CurveTangentToSurface => {
                let (spins, tilts) = (turns_about::<3>(random, 2), turns_about::<3>(random, 0));
                escape = tilts[2].axes[2].clone();
                (0..3).map(|slot| through(slot).placed(&spins[slot]).placed(&tilts[slot])).collect()
            }
            DegeneracyKind::ConcurrentSurfaces => {
                let turns = loop {
                    let turns: [_; 4] = from_fn(|_| any_rotation(random));
                    let normal = |slot: usize| &turns[slot % 4].axes[2];
                    if (0..4).all(|i| !normal(i).cross(normal(i + 1)).dot(normal(i + 2)).is_zero()) {
                        break turns;
                    }
                };
                escape = turns[3].axes[2].clone();
                (0..4).map(|slot| through(slot).placed(&turns[slot])).collect()
            }
            DegeneracyKind::SingularPoint => {
                let (pointed, turn) = (self.surfaces[0].pointed(random.random_range(0..2)), any_rotation(random));
                (operators, escape) = (apart, turn.axes[2].clone());
                pointed.into_iter().chain([through(1).placed(&turn)]).collect()
            }
        };
        Layout { solids, operator: pick(random, operators), escape, at_origin }
    }
}

/// Whether a solid on a curve is tangent along it to the others that pass this test, and has a surface of its own.
fn is_tangent(surface: Surface, curve: Curve, variant: usize) -> bool {
    use Surface::{
        Cone, Cylinder, HyperbolicCylinder, OneSheet, ParabolicCylinder, Paraboloid, Plane, QuarticCone, TwoSheets,
    };
    match curve {
        Curve::Line => surface.is_flat_along_line() && (surface != Plane || variant == 0),
        Curve::Circle(_) => {
            surface != QuarticCone && (variant == 0 || !matches!(surface, Cylinder | Cone | Paraboloid))
        }
        Curve::Parabola => matches!(surface, Paraboloid | ParabolicCylinder),
        Curve::Hyperbola => matches!(surface, OneSheet | TwoSheets | HyperbolicCylinder),
    }
}
