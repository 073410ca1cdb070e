//! Finds the axes, the origin and the step of the lattice that a part's numbers are on.

use nalgebra::{Matrix3, Matrix6, Vector6};
use rug::Rational;
use rug::ops::Pow;
use smallvec::SmallVec;

use super::frames;
use super::quantity::{Item, Reading};
use crate::csg::{Affine, Vector};
use crate::geometry::space::{Bounds, Vec3};
use crate::prepare::snap::distance::MOST_TILT;

/// A step is at least this many times the furthest that a number is from the lattice. Then a fit is no accident, and
/// keeps every simple relation that holds exactly among the numbers.
const SIGNIFICANCE: f64 = 50.0;
/// The largest whole number in a direction of the lattice.
const STEEPEST: u8 = 12;
/// An entry of a matrix is a whole number of parts in this.
const AXIS_PARTS: u32 = 100;

#[derive(Clone, Debug)]
pub(super) struct Fit {
    /// The lattice's axes are the columns.
    axes: Matrix3<f64>,
    origin: Vec3,
    /// The step is ten to this power.
    exponent: i32,
    step: f64,
    /// The furthest that an item is from the lattice, or the precision of doubles if that is more.
    noise: f64,
    /// The diagonal of the part's box.
    size: f64,
}

/// What an item is on the lattice.
pub(super) struct Ideal {
    /// Whole numbers: of steps, of the parts of a matrix's entry, or the least that give a direction.
    whole: Vec3,
    /// For a plane, its equation's constant in steps.
    pub(super) offset: f64,
    /// From there to the item, as lengths along the lattice's axes: by its angle, and by its position.
    errors: [Vec3; 2],
    pub(super) miss: f64,
}

/// The nearest whole number, with a tie either way. `f64::round` is a call on most targets.
#[inline]
fn nearest(value: f64) -> f64 {
    const NO_FRACTION: f64 = (1u64 << 52) as f64;
    if value.abs() < NO_FRACTION { (value.abs() + NO_FRACTION - NO_FRACTION).copysign(value) } else { value }
}

/// The least whole numbers that give a direction, if they are small.
fn whole_direction(direction: &Vec3) -> Option<Vec3> {
    let mut multiples = (1..=STEEPEST).map(|largest| direction * (f64::from(largest) / direction.amax()));
    multiples.find_map(|along| Some(along.map(nearest)).filter(|whole| (along - whole).amax() < MOST_TILT))
}

/// The relative error of a number that was rounded to as many digits as it shows, or to single precision.
fn printing_error(value: f64) -> f64 {
    let digits =
        format!("{:.14e}", value.abs()).split('e').next().map_or(15, |all| all.trim_end_matches('0').len() - 1);
    let decimal = libm::exp10(1.0 - digits as f64);
    if f64::from(value as f32) == value { decimal.max(f32::EPSILON.into()) } else { decimal }
}

/// The relative error of a slanted plane's normal, if that is a rounded unit vector.
fn slope_error(item: &Item) -> Option<f64> {
    let Item::Plane { normal, .. } = item else { return None };
    Some((normal.norm_squared() - 1.0).abs())
        .filter(|&error| error < 0.1 * MOST_TILT && normal.amax() < 1.0 - MOST_TILT)
}

fn items(readings: &[Reading]) -> impl Iterator<Item = &Item> {
    readings.iter().flat_map(|reading| &reading.items)
}

impl Fit {
    /// The lattice that the readings are on but for noise, unless there is none or they are on it exactly.
    pub(super) fn find(readings: &[Reading], scene: &Bounds, tolerance: f64, skew: f64) -> Option<Self> {
        let is_point = |reading: &&Reading| reading.corners.is_empty() && reading.points().next().is_some();
        let origin = readings.iter().find(is_point).into_iter().chain(readings).find_map(|r| r.points().next())?;
        let (noise, size) = (8.0 * f64::EPSILON * scene.reach(), scene.diagonal());
        let exponents = (libm::log10(1e3 * noise).ceil() as i32..=libm::log10(size).floor() as i32).rev();
        let all_steps: SmallVec<[_; 16]> = exponents.map(|exponent| (exponent, libm::exp10(exponent.into()))).collect();
        let steps = |axes: Matrix3<f64>, above: f64| {
            let coarse = all_steps.iter().take_while(move |(_, step)| *step > above);
            let fits = coarse.map(move |&(exponent, step)| Self { axes, origin, exponent, step, noise, size });
            fits.filter_map(|fit| fit.measured(readings, 8.0 * tolerance))
        };
        // Numbers that are written with few digits are on a fine lattice whatever they stand for.
        let upright = steps(Matrix3::identity(), 0.0).next();
        let least = upright.as_ref().map_or(0.0, |fit| fit.step);
        if least >= 1e-3 * size
            && upright.as_ref().is_some_and(|fit| fit.noise <= noise)
            && items(readings).all(|item| slope_error(item).is_none())
        {
            return None;
        }
        let turned = if least < 1e-3 * size { frames::guesses(readings, tolerance) } else { Vec::new() };
        let turned = turned.into_iter().filter_map(|axes| steps(axes, least).next());
        let coarsest = turned.reduce(|best, fit| if fit.step > best.step { fit } else { best });
        let is_turned = coarsest.is_some();
        let clearest = |best: Self, fit: Self| if fit.step / fit.noise > best.step / best.noise { fit } else { best };
        // No finer step is clearer than one that is met to the precision of doubles.
        let fit = match coarsest.or(upright)? {
            fit if fit.noise <= noise => fit,
            fit => steps(fit.axes, 0.0).reduce(clearest)?,
        };
        // Drafting rounds away the last digits of doubles, but cannot tell what the unit normal of a slope stands for.
        let slopes = items(readings).filter_map(slope_error).reduce(f64::max);
        if !is_turned && fit.noise <= (4.0 * noise).max(2e-9 * tolerance) && slopes.is_none() {
            return None;
        }
        let digits = if is_turned { printed_to(readings) } else { slopes.unwrap_or(0.0) };
        let printing = skew.max(digits) * (scene.reach() + size);
        (fit.noise <= 30.0 * fit.askew(readings).max(printing).max(noise)).then_some(())?;
        if is_turned {
            Self { noise, ..fit }.refined(readings)?.measured(readings, tolerance)
        } else {
            fit.centred(readings, noise, tolerance)
        }
    }

    /// An upright fit, with its origin on the lattice through the part's own origin if that fits as well.
    fn centred(self, readings: &[Reading], noise: f64, tolerance: f64) -> Option<Self> {
        let origin = (self.origin / self.step).map(f64::round) * self.step;
        let centred = Self { origin, noise, ..self }.measured(readings, 2.0 * self.noise);
        centred.or_else(|| Self { noise, ..self }.refined(readings)?.measured(readings, tolerance))
    }

    /// The fit with its noise, unless that is above a limit or not small beside the step.
    fn measured(self, readings: &[Reading], limit: f64) -> Option<Self> {
        let limit = limit.min(self.step / SIGNIFICANCE);
        let worst = |noise: f64, item| Some(noise.max(self.ideal(item)?.miss)).filter(|&noise| noise <= limit);
        Some(Self { noise: items(readings).try_fold(self.noise, worst)?, ..self })
    }

    /// The largest error that is surely noise, because it is in a direction or in a coordinate that is all but zero.
    fn askew(&self, readings: &[Reading]) -> f64 {
        let surely = |Ideal { whole, errors: [angle, position], .. }: Ideal| {
            angle.amax().max(position.zip_map(&whole, |error, whole| if whole == 0.0 { error } else { 0.0 }).amax())
        };
        items(readings).filter_map(|item| self.ideal(item)).map(surely).fold(0.0, f64::max)
    }

    pub(super) fn ideal(&self, item: &Item) -> Option<Ideal> {
        let local = |vector: &Vec3| self.axes.tr_mul(vector);
        let rounded = |vector: Vec3, step: f64| {
            let whole = (vector / step).map(nearest);
            (whole, vector - whole * step)
        };
        let aimed = |along: &Vec3, lever: f64| {
            let whole = whole_direction(&local(along))?;
            Some((whole, (local(along).normalize() - whole.normalize()) * lever))
        };
        let (zero, mut offset) = (Vec3::zeros(), 0.0);
        let placed = |(whole, error)| (whole, [zero, error]);
        let turned = |(whole, error)| (whole, [error, zero]);
        let (whole, errors) = match item {
            Item::Point(point) => placed(rounded(local(&(point - self.origin)), self.step)),
            Item::Vector(vector) => placed(rounded(local(vector), self.step)),
            Item::Direction { along, lever } => turned(aimed(along, *lever)?),
            Item::Axis { along, lever } => {
                let (whole, error) = rounded(local(along), 1.0 / f64::from(AXIS_PARTS));
                (error.amax() < 0.1 * MOST_TILT * along.norm().min(1.0)).then(|| turned((whole, error * *lever)))?
            }
            Item::Plane { normal, foot, lever } => {
                let (whole, tilt) = aimed(normal, *lever)?;
                let level = whole.dot(&local(&(foot - self.origin)));
                offset = (level / self.step).round();
                (whole, [tilt, whole * ((level - offset * self.step) / whole.norm_squared())])
            }
            Item::Length(_) => (zero, [zero; 2]),
        };
        Some(Ideal { whole, offset, errors, miss: errors[0].norm() + errors[1].norm() })
    }

    /// The fit after one step of Gauss and Newton, which spreads the error of the guess over all the items.
    fn refined(self, readings: &[Reading]) -> Option<Self> {
        let (mut normal, mut right) = (Matrix6::<f64>::identity() * 1e-9, Vector6::zeros());
        // An error at the end of an arm, as far as a shift and a turn of the axes change it along some directions.
        let mut add = |arm: Vec3, shifts: f64, error: Vec3, directions: &[Vec3]| {
            for direction in directions {
                let (shift, turn) = (direction * shifts, self.axes.tr_mul(&arm).cross(direction) / self.size);
                let row = Vector6::from_iterator(shift.iter().chain(&turn).copied());
                (normal, right) = (normal + row * row.transpose(), right + row * error.dot(direction));
            }
        };
        let all = [Vec3::x(), Vec3::y(), Vec3::z()];
        for item in items(readings) {
            let Ideal { whole, errors: [angle, position], .. } = self.ideal(item)?;
            match *item {
                Item::Point(point) => add(point - self.origin, 1.0, position, &all),
                Item::Vector(vector) => add(vector, 0.0, position, &all),
                Item::Direction { along, lever } => add(along.normalize() * lever, 0.0, angle, &all),
                Item::Axis { along, lever } => add(along * lever, 0.0, angle, &all),
                Item::Plane { normal, foot, lever } => {
                    add(normal.normalize() * lever, 0.0, angle, &all);
                    add(foot - self.origin, 1.0, position, &[whole.normalize()]);
                }
                Item::Length(_) => {}
            }
        }
        let change = normal.cholesky()?.solve(&right);
        let half = (change.fixed_rows::<3>(3) / (2.0 * self.size)).cross_matrix();
        // Cayley's form of the small rotation.
        let turn = (Matrix3::identity() - half).try_inverse()? * (Matrix3::identity() + half);
        Some(Self { origin: self.origin + self.axes * change.fixed_rows::<3>(0), axes: self.axes * turn, ..self })
    }

    /// Moves the fit to an exact rotation with short numbers, and returns that: the map from the lattice to the part.
    pub(super) fn back(&mut self) -> Option<Affine> {
        let rotation = Affine::orthogonal_near(&self.axes, (0.25 * self.noise / self.size).max(1e-14))?;
        let exponent = libm::log10((0.25 * self.noise).max(1e-13 * self.size)).floor() as i32;
        let unit = Rational::from(10).pow(exponent);
        let origin = Vector(Vector::of_doubles(&self.origin)?.0.map(|value| (value / &unit).round() * &unit));
        (self.axes, self.origin) = (rotation.rough(), origin.to_f64());
        Some(Affine { origin, ..rotation })
    }

    /// The length of a whole number of steps.
    pub(super) fn steps(&self, count: f64) -> Rational {
        Rational::from(count as i64) * Rational::from(10).pow(self.exponent)
    }

    /// An item's point, vector or normal.
    pub(super) fn exact(&self, item: &Item, ideal: &Ideal) -> Vector {
        Vector(<[f64; 3]>::from(ideal.whole).map(|whole| match item {
            Item::Point(_) | Item::Vector(_) => self.steps(whole),
            Item::Axis { .. } => (whole as i64, AXIS_PARTS).into(),
            _ => (whole as i64).into(),
        }))
    }

    /// The short decimal that a length is but for noise. No rotation acts on it, so it need not be on the lattice.
    pub(super) fn length(&self, length: f64) -> Option<Rational> {
        let exponent = libm::log10(4.0 * SIGNIFICANCE * self.noise).ceil().min(self.exponent.into());
        let whole = (length / libm::exp10(exponent)).round();
        ((length - whole * libm::exp10(exponent)).abs() <= 4.0 * self.noise && whole != 0.0 && whole.abs() < 1e15)
            .then(|| Rational::from(whole as i64) * Rational::from(10).pow(exponent as i32))
    }
}

/// The relative error of the readings' numbers, to judge by the digits of the longest.
fn printed_to(readings: &[Reading]) -> f64 {
    let vectors = items(readings).filter_map(|item| match *item {
        Item::Point(vector) | Item::Vector(vector) | Item::Direction { along: vector, .. } => Some(vector),
        Item::Axis { along, .. } | Item::Plane { normal: along, .. } => Some(along),
        Item::Length(_) => None,
    });
    vectors.take(100).flat_map(<[f64; 3]>::from).map(printing_error).fold(1.0, f64::min)
}
