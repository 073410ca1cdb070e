//! The distinct surfaces, their unknown numbers, and the exact walls that those give.

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_model::csg::{Affine, HalfSpace, Standard, Vector, Wall};
use selvedge_model::rounding::frame_about;

use super::directions::{Directions, Length, Settled};
use super::merge::Merged;
use super::numbers::{across, decimal, nearly_normalised, point, unit};
use super::system::{Linear, Point, System};
use crate::form::{Form, Kind, Profile, Taper, Tube};
use crate::{Vec2, Vec3};

pub(super) struct Surface {
    pub(super) form: Form,
    /// The direction of its normal or its axis.
    pub(super) node: usize,
    /// For a round cone, its slope.
    pub(super) slope: usize,
    /// How far its faces reach from its origin.
    reach: f64,
}

pub(super) struct Surfaces {
    pub(super) list: Vec<Surface>,
    pub(super) tolerance: f64,
}

impl Surfaces {
    pub(super) fn new(merged: Vec<Merged>, directions: &mut Directions, tolerance: f64) -> Self {
        let surface = |Merged { form, ends, .. }: Merged| {
            let reach = (ends[0] - form.origin).abs().sup(&(ends[1] - form.origin).abs()).norm().min(1e15);
            let slack = 0.1 * tolerance / reach;
            let node = directions
                .add(if form.is_round() && form.kind == Kind::Sphere { Vec3::z() } else { form.axis() }, slack);
            if !form.is_round() || matches!(form.kind, Kind::Torus(_)) {
                directions.require(node, Length::Unit);
            }
            let slope = if form.kind == Kind::Cone { directions.add_slope(form.slope(), slack) } else { 0 };
            Surface { form, node, slope, reach }
        };
        Self { list: merged.into_iter().map(surface).collect(), tolerance }
    }

    /// The angle by which a surface may turn.
    pub(super) fn turn(&self, surface: usize) -> f64 {
        0.1 * self.tolerance / self.list[surface].reach
    }

    /// The angle by which a normal of a round surface may turn.
    pub(super) fn slack(&self, surface: usize) -> f64 {
        let form = &self.list[surface].form;
        0.1 * self.tolerance / (form.radius() + form.ring().abs())
    }
}

/// The unknowns of one surface.
#[derive(Default)]
pub(super) struct Numbers {
    pub(super) centre: Point,
    /// A plane's offset along its exact normal, or the radius of a round surface or of its tube.
    pub(super) size: Linear,
    pub(super) ring: Linear,
}

/// The surfaces once their directions are exact.
pub(super) struct Exact<'a> {
    pub(super) surfaces: &'a Surfaces,
    pub(super) settled: Settled,
    pub(super) system: System,
    pub(super) numbers: Vec<Numbers>,
}

/// A frame about an axis in which `x² + weight y²` is the square of the distance from it, and that weight.
fn round_frame(axis: &Vector, side: Option<&Vector>) -> ([Vector; 3], Rational) {
    let first = side.cloned().unwrap_or_else(|| nearly_normalised(&across(axis)[0]));
    let second = nearly_normalised(&axis.cross(&first));
    let weight = second.norm_squared() / first.norm_squared();
    ([first, second, nearly_normalised(axis)], weight)
}

fn curved(standard: Standard, axes: &[Vector; 3], scales: [&Rational; 3], origin: Vector) -> Wall {
    Wall::Curved(standard, Affine { axes: [0, 1, 2].map(|i| &axes[i] * scales[i]), origin }.into())
}

fn power_near(length: f64) -> Rational {
    Rational::from(1) << libm::ilogb(length.clamp(1e-9, 1e15))
}

impl<'a> Exact<'a> {
    pub(super) fn new(surfaces: &'a Surfaces, settled: Settled) -> Self {
        let mut system = System::new(0.1 * surfaces.tolerance);
        let mut numbers = |Surface { form, node, .. }: &Surface| match form.kind {
            _ if !form.is_round() => Numbers { centre: point(&form.origin).0.map(Linear::from), ..Numbers::default() },
            Kind::Plane => {
                let offset = decimal(settled.directions[*node].to_f64().dot(&form.origin));
                Numbers { size: system.unknown(offset, false), ..Numbers::default() }
            }
            _ => {
                let (axis, mut origin, mut radius) = (form.axis(), form.origin, form.radius());
                // Along an axis, any point will do. One with a short number there is as near.
                if matches!(form.kind, Kind::Cylinder | Kind::Cone) {
                    let (along, reach) =
                        (axis.iamax(), if form.kind == Kind::Cone { 0.2 * form.scales.z } else { 1.0 });
                    let unit = libm::exp10(libm::log10(reach.min(1.0)).floor());
                    let step = ((origin[along] / unit).round() * unit - origin[along]) / axis[along];
                    (origin, radius) = (
                        origin + axis * step,
                        radius + if form.kind == Kind::Cone { step * form.slope() } else { 0.0 },
                    );
                }
                Numbers {
                    centre: point(&origin).0.map(|value| system.unknown(value, false)),
                    size: system.unknown(decimal(radius), true),
                    ring: system.unknown(decimal(form.ring()), true),
                }
            }
        };
        Self { surfaces, numbers: surfaces.list.iter().map(&mut numbers).collect(), system, settled }
    }

    pub(super) fn form(&self, surface: usize) -> &'a Form {
        &self.surfaces.list[surface].form
    }

    /// A surface's normal or axis.
    pub(super) fn axis(&self, surface: usize) -> &Vector {
        &self.settled.directions[self.surfaces.list[surface].node]
    }

    pub(super) fn slope(&self, surface: usize) -> &Rational {
        &self.settled.slopes[self.surfaces.list[surface].slope]
    }

    /// Whether a surface's wall can have exactly its radius.
    pub(super) fn has_true_radius(&self, surface: usize) -> bool {
        self.settled.sides[self.surfaces.list[surface].node].is_some()
    }

    /// The wall of a half-space, with its form near a surface's.
    pub(super) fn plane(&self, surface: usize, side: HalfSpace) -> (Wall, Form) {
        super::walls::plane(side, &self.form(surface).origin)
    }

    /// The cylinder or the cone about the axis of a surface.
    pub(super) fn cone(&self, surface: usize, centre: Vector, radius: &Rational, slope: &Rational) -> (Wall, Form) {
        let Surface { node, reach, .. } = self.surfaces.list[surface];
        let ((axes, weight), origin) =
            (round_frame(self.axis(surface), self.settled.sides[node].as_ref()), centre.to_f64());
        let (length, axis) = (power_near(reach), axes[2].to_f64());
        let form = match slope.is_zero() {
            true => Form::cylinder(origin, &axis, radius.to_f64()),
            false => Form::cone(origin, &axis, radius.to_f64(), slope.to_f64()),
        };
        let standard = Standard::Cone {
            slope: slope.clone() * &length / radius.clone().max(Rational::from((1, 1u64 << 60))),
            weight,
        };
        (curved(standard, &axes, [radius, radius, &length], centre), form)
    }

    /// The frame of a swept surface, and its curve in that. Each end is a short point of space, whatever its span.
    pub(super) fn sweep(&self, surface: usize, profile: &Profile) -> (Affine, Vec<Vector>) {
        let (form, axis) = (self.form(surface), self.axis(surface));
        let axes = frame_about(&super::numbers::towards(axis, &Vec3::new(0.71, 0.53, 0.37)));
        let axes = if axes[2] == *axis { axes } else { [axes[0].clone(), -&axes[1], axis.clone()] };
        let flat = |step: Vec3| point(&Vec3::new(axes[0].to_f64().dot(&step), axes[1].to_f64().dot(&step), 0.0));
        let [start, end] = [0.0, 1.0].map(|t| flat(form.place(&profile.evaluate(t)[0].push(0.0))));
        let mut higher = Vec::from_iter(profile.0[2..].iter().map(|term| flat(form.axes * term.push(0.0))));
        let mut speed = higher.iter().fold(&end - &start, |speed, term| &speed - term);
        if let Some(cusp) = profile.cusp() {
            let gain =
                higher.iter().zip(2..).fold(Vector::default(), |sum, (term, power)| &sum + &(term * &power.into()));
            let excess = if cusp == 0 { speed.clone() } else { -&(&speed + &gain) };
            (speed, higher[0]) = (&speed - &excess, &higher[0] + &excess);
        }
        let height = decimal(axis.to_f64().dot(&form.origin).round());
        let origin = Affine { axes: axes.clone(), origin: axis * &height }.point(&start);
        (Affine { axes, origin }, [vec![Vector::default(), speed], higher].concat())
    }

    pub(super) fn wall(&self, surface: usize) -> (Wall, Form) {
        let (form, axis, Numbers { centre, size, ring }) =
            (self.form(surface), self.axis(surface), &self.numbers[surface]);
        let (centre, [size, ring]) = (self.system.point(centre), [size, ring].map(|own| self.system.value(own)));
        let one = Rational::ONE;
        match &form.kind {
            Kind::Plane => self.plane(surface, HalfSpace { normal: axis.clone(), offset: size }),
            Kind::Swept(profile) => {
                let (frame, terms) = self.sweep(surface, profile);
                let size = power_near(terms.iter().map(|term| term.to_f64().norm()).sum());
                let rough = Profile(terms.iter().map(|term| term.to_f64().xy()).collect::<Vec<Vec2>>());
                let form = Form::swept(rough, frame.origin.to_f64(), frame.rough());
                let standard = Standard::Swept(terms.iter().map(|term| term / &size).collect());
                (curved(standard, &frame.axes, [&size; 3], frame.origin), form)
            }
            _ if !form.is_round() => self.general(surface, centre),
            Kind::Cylinder => self.cone(surface, centre, &size, &Rational::new()),
            Kind::Cone => self.cone(surface, centre, &size, self.slope(surface)),
            Kind::Torus(_) => {
                let form = Form::torus(centre.to_f64(), &axis.to_f64(), ring.to_f64(), [size.to_f64(); 2]);
                let standard = Standard::torus(ring, [size.clone(), size], 1.into());
                (curved(standard, &frame_about(axis), [one; 3], centre), form)
            }
            _ => {
                let form = Form::sphere(centre.to_f64(), size.to_f64());
                (curved(Standard::Sphere, &Affine::identity().axes, [&size; 3], centre), form)
            }
        }
    }

    /// A surface that is not round, with its numbers as they are.
    fn general(&self, surface: usize, centre: Vector) -> (Wall, Form) {
        let (form, [a, b, z]) = (self.form(surface), frame_about(self.axis(surface)));
        let has_sides = matches!(
            form.kind,
            Kind::Saddle | Kind::ParabolicCylinder | Kind::HyperbolicCylinder | Kind::QuarticCone(_)
        );
        let is_revolved = form.scales.x == form.scales.y && form.is_upright() && !has_sides;
        let [along, aside] = [&a, &b].map(|axis| axis.to_f64().dot(&form.axes.column(0)));
        let flat = if is_revolved { Vector::axis(0) } else { unit(&Vec3::new(along, aside, 0.0), 1e-10) };
        let x = &(&a * &flat[0]) + &(&b * &flat[1]);
        let (axes, scales) = ([x.clone(), z.cross(&x), z], point(&form.scales));
        let one = || Rational::from(1);
        let mut kind = form.kind.clone();
        let standard = match &mut kind {
            Kind::Cylinder => Standard::Cone { slope: Rational::new(), weight: one() },
            Kind::Cone => Standard::Cone { slope: one(), weight: one() },
            Kind::Paraboloid => Standard::Paraboloid,
            Kind::Saddle => Standard::Saddle,
            Kind::ParabolicCylinder => Standard::ParabolicCylinder,
            Kind::HyperbolicCylinder => Standard::HyperbolicCylinder(one()),
            Kind::TwoSheets => Standard::TwoSheets(one()),
            Kind::OneSheet => Standard::OneSheet(one()),
            Kind::QuarticCone(Taper(slopes)) => {
                let exact = slopes.map(decimal);
                *slopes = exact.each_ref().map(Rational::to_f64);
                Standard::QuarticCone(exact)
            }
            Kind::Torus(tube) => {
                let ([radius, lean], across) =
                    ([tube.ring, tube.lean].map(|own| decimal(own * form.radius())), &scales[0]);
                *tube = Tube { ring: radius.to_f64() / across.to_f64(), lean: lean.to_f64() / across.to_f64() };
                let section = [[across.clone(), Rational::new()], [lean, scales[2].clone()]];
                Standard::Torus { radius, section, weight: one() }
            }
            _ => Standard::Sphere,
        };
        let rough = Matrix3::from_columns(&axes.each_ref().map(Vector::to_f64));
        // A torus has its sizes in its section.
        let lengths = match kind {
            Kind::Torus(_) => [one(), scales[1].clone() / &scales[0], one()],
            _ => scales.0.clone(),
        };
        let ([x, y, z], shifts) =
            (&axes, [(0, 0), (1, 0), (2, 1)].map(|(own, i)| decimal(form.skew[own] * form.scales[i])));
        let [xy, xz, yz] = [(0, 1), (1, 2), (2, 2)].map(|(own, j)| shifts[own].clone() / &scales[j]);
        let leaning = [x.clone(), y + &(x * &xy), &(z + &(x * &xz)) + &(y * &yz)];
        let skew = [(0, 0), (1, 0), (2, 1)].map(|(own, i)| shifts[own].to_f64() / scales[i].to_f64());
        let form = Form { kind, origin: centre.to_f64(), axes: rough, scales: scales.to_f64(), skew };
        (curved(standard, &leaning, lengths.each_ref(), centre), form)
    }
}
