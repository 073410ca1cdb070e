//! BRL-CAD primitives with exact parameters, each in a rigid placement.

use std::array::from_fn;

use rug::{Integer, Rational};
use selvedge_model::csg::{Affine, Vector};

pub fn ratio(numerator: i32, denominator: i32) -> Rational {
    (numerator, denominator).into()
}

/// The rotation of a quaternion.
pub fn rotation([w, x, y, z]: [i32; 4]) -> Affine {
    let (axis, norm) = (Vector::new(x, y, z), Rational::from(w * w + x * x + y * y + z * z));
    let turned = |unit: Vector| {
        let across = axis.cross(&unit);
        let change = &(&across * &Rational::from(w)) + &axis.cross(&across);
        &unit + &(&change * &(Rational::from(2) / &norm))
    };
    Affine { axes: from_fn(|i| turned(Vector::axis(i))), origin: Vector::default() }
}

/// The rigid motion that takes `point` to the origin, and two orthogonal unit vectors to the first and the third axis.
pub fn aligning(point: &Vector, first: &Vector, third: &Vector) -> Affine {
    let rows = [first.clone(), third.cross(first), third.clone()];
    let axes = from_fn(|j| Vector(from_fn(|i| rows[i][j].clone())));
    Affine { axes, origin: Vector(from_fn(|i| -rows[i].dot(point))) }
}

#[derive(Clone)]
enum Parameter {
    /// A point or a vector.
    Triple(Vector),
    Length(Rational),
    /// Text that no scale changes.
    Fixed(&'static str),
}

#[derive(Clone)]
pub struct Specimen {
    kind: &'static str,
    parameters: Vec<(&'static str, Parameter)>,
    placement: Affine,
}

fn along(axis: usize, length: &Rational) -> Parameter {
    Parameter::Triple(&Vector::axis(axis) * length)
}

fn length(value: &Rational) -> Parameter {
    Parameter::Length(value.clone())
}

impl Specimen {
    fn new(kind: &'static str, parameters: impl IntoIterator<Item = (&'static str, Parameter)>) -> Self {
        Self { kind, parameters: parameters.into_iter().collect(), placement: Affine::identity() }
    }

    /// A block under the plane `z = 0`, which reaches at least `size` from the origin along that.
    pub fn block(size: &Rational) -> Self {
        let corners = [[-10, -11], [13, -11], [13, 12], [-10, 12]];
        let points = [-9, 0].into_iter().flat_map(|z| corners.map(|[x, y]| Vector::new(x, y, z)));
        let points = points.map(|point| Parameter::Triple(&point * &(size.clone() / 10)));
        Self::new("arb8", ["V1", "V2", "V3", "V4", "V5", "V6", "V7", "V8"].into_iter().zip(points))
    }

    /// About the origin.
    pub fn spheroid(radius: &Rational, height: &Rational) -> Self {
        let axes = [("A", along(0, radius)), ("B", along(1, radius)), ("C", along(2, height))];
        Self::new("ell", [("V", Parameter::Fixed("{0 0 0}"))].into_iter().chain(axes))
    }

    /// A general cone from `-reach` to `reach`, with the semi-axes of its lower and its upper end.
    pub fn cone(reach: &Vector, [[a, b], [c, d]]: &[[Rational; 2]; 2]) -> Self {
        let ends = [("V", Parameter::Triple(-reach)), ("H", Parameter::Triple(reach + reach))];
        let axes = [("A", along(0, a)), ("B", along(1, b)), ("C", along(0, c)), ("D", along(1, d))];
        Self::new("tgc", ends.into_iter().chain(axes))
    }

    /// About the origin and the `z` axis.
    pub fn torus(radius: &Rational, tube: &Rational) -> Self {
        let position = [("V", Parameter::Fixed("{0 0 0}")), ("H", Parameter::Fixed("{0 0 1}"))];
        Self::new("tor", position.into_iter().chain([("r_a", length(radius)), ("r_h", length(tube))]))
    }

    /// A paraboloid, or a hyperboloid whose centre is `gap` above its vertex. The vertex is the origin, and the base is
    /// `height` below it. The first radius is not the shorter one.
    pub fn dome(height: &Rational, [wide, narrow]: [&Rational; 2], gap: Option<&Rational>) -> Self {
        let axis = [("V", along(2, &-height.clone())), ("H", along(2, height)), ("A", Parameter::Fixed("{1 0 0}"))];
        let sizes =
            [("r_1", length(wide)), ("r_2", length(narrow))].into_iter().chain(gap.map(|gap| ("c", length(gap))));
        Self::new(if gap.is_some() { "ehy" } else { "epa" }, axis.into_iter().chain(sizes))
    }

    /// The section of such a dome at `y = 0`, swept along `y`.
    pub fn vault(height: &Rational, radius: &Rational, gap: Option<&Rational>) -> Self {
        let base = Parameter::Triple(Vector::new(0, ratio(-3, 2), -height.clone()));
        let frame = [("V", base), ("H", along(1, &ratio(16, 5))), ("B", along(2, height)), ("r", length(radius))];
        Self::new(if gap.is_some() { "rhc" } else { "rpc" }, frame.into_iter().chain(gap.map(|gap| ("c", length(gap)))))
    }

    /// `(x / a)² + (y / b)² - (z / c)² = 1`, out to `z = ±24 c / 7`. `a` is not less than `b`.
    pub fn hyperboloid([a, b, c]: [&Rational; 3]) -> Self {
        let (flare, reach) = (ratio(25, 7), ratio(24, 7) * c);
        let axis = [("V", along(2, &-reach.clone())), ("H", along(2, &(reach * 2)))];
        let end =
            [("A", along(0, &(flare.clone() * a))), ("b", length(&(flare * b))), ("bnr", Parameter::Fixed("0.28"))];
        Self::new("hyp", axis.into_iter().chain(end))
    }

    pub fn placed(mut self, motion: &Affine) -> Self {
        self.placement = motion.after(&self.placement);
        self
    }

    pub fn moved(self, offset: Vector) -> Self {
        self.placed(&Affine::translation(offset))
    }

    /// The least factor that makes its parameters finite decimals.
    pub fn decimal_scale(&self) -> Integer {
        let numbers = self.parameters.iter().flat_map(|(_, parameter)| match parameter {
            Parameter::Triple(vector) => &vector.0[..],
            Parameter::Length(length) => std::slice::from_ref(length),
            Parameter::Fixed(_) => &[],
        });
        let common = numbers.fold(Integer::from(1), |common, number| common.lcm(number.denom()));
        [2, 5].into_iter().fold(common, |common, prime| common.remove_factor(&prime.into()).0)
    }

    /// Enlarged about the origin.
    pub fn scaled(mut self, factor: &Rational) -> Self {
        for (_, parameter) in &mut self.parameters {
            match parameter {
                Parameter::Triple(vector) => *vector = &*vector * factor,
                Parameter::Length(length) => *length *= factor,
                Parameter::Fixed(_) => {}
            }
        }
        self.placement.origin = &self.placement.origin * factor;
        self
    }

    /// The `put` command of the primitive, whose parameters are finite decimals.
    pub fn definition(&self, name: &str) -> String {
        let text = |parameter: &Parameter| match parameter {
            Parameter::Triple(vector) => format!("{{{}}}", vector.0.each_ref().map(decimal).join(" ")),
            Parameter::Length(length) => decimal(length),
            Parameter::Fixed(text) => text.to_string(),
        };
        let pairs: Vec<_> =
            self.parameters.iter().map(|(key, parameter)| format!("{key} {}", text(parameter))).collect();
        format!("put {name} {} {}\n", self.kind, pairs.join(" "))
    }

    /// The leaf of a tree that places the primitive, by a matrix of integers with their denominator last.
    pub fn leaf(&self, name: &str) -> String {
        let columns = [&self.placement.axes[..], std::slice::from_ref(&self.placement.origin)].concat();
        let entries: Vec<_> = (0..3).flat_map(|i| columns.iter().map(move |column| &column[i])).collect();
        let common = entries.iter().fold(Integer::from(1), |common, entry| common.lcm(entry.denom()));
        let rows: Vec<_> = entries.into_iter().map(|entry| (entry.clone() * &common).to_string()).collect();
        format!("{{l {name} {{{} 0 0 0 {common}}}}}", rows.join(" "))
    }
}

/// A number whose denominator divides a power of ten.
fn decimal(number: &Rational) -> String {
    let (mut rest, whole) = number.clone().abs().fract_trunc(Integer::new());
    let mut text =
        format!("{}{whole}{}", if number.is_negative() { "-" } else { "" }, if rest.is_zero() { "" } else { "." });
    for _ in 0..number.denom().significant_bits() {
        if !rest.is_zero() {
            let digit;
            (rest, digit) = (rest * 10u32).fract_trunc(Integer::new());
            text += &digit.to_string();
        }
    }
    text
}
