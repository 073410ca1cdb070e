//! The solids of `in` that have a fixed count of numbers, each with the rules by which `in` refuses it.

use rug::Rational;
use selvedge_model::csg::{Primitive, Vector};
use selvedge_model::rounding::Rounding;

use super::answers::{Answers, require, solid};
use crate::read::brlcad::solid::{Record, SolidType};

const ARB8: SolidType = SolidType::Arb8 { relative: false };

/// The millimetres below which `in` takes a length for zero.
fn least() -> Rational {
    (1, 100_000_000).into()
}

fn vectors<const N: usize>(answers: &mut Answers) -> Result<[Vector; N], String> {
    let mut vectors = std::array::from_fn(|_| Vector::default());
    vectors.iter_mut().try_for_each(|vector| answers.vector().map(|read| *vector = read))?;
    Ok(vectors)
}

/// A vector that must not be zero.
fn extent(answers: &mut Answers, name: &str) -> Result<Vector, String> {
    let vector = answers.vector()?;
    require(vector.norm_squared() >= least().square(), &format!("{name} is zero")).map(|()| vector)
}

/// A length that must be more than zero.
fn size(answers: &mut Answers, name: &str) -> Result<Rational, String> {
    let length = answers.length()?;
    require(length >= least(), &format!("{name} is not greater than zero")).map(|()| length)
}

/// Exact for a root that is rational, and good to 20 digits for any other.
fn rounding() -> Rounding {
    Rounding::new(0.0)
}

/// Two axes of each radius, square to each other and to a vector.
fn across(axis: &Vector, radii: [Rational; 2]) -> [[Vector; 2]; 2] {
    match Primitive::round_cone(Vector::default(), axis.clone(), radii) {
        Some(Primitive::Cone { axes, top, .. }) => [axes, top],
        _ => Default::default(),
    }
}

/// An `rpp`, or an `orpp`, which starts at the origin.
pub fn brick(answers: &mut Answers, from_origin: bool) -> Result<Record, String> {
    let mut range = |axis: char| {
        let (low, high) = (if from_origin { Rational::new() } else { answers.length()? }, answers.length()?);
        require(low < high, &format!("its least {axis} is not below its greatest")).map(|()| [low, high])
    };
    let (x, y, z) = (range('x')?, range('y')?, range('z')?);
    let face = |i: usize| [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(j, k)| Vector::new(&x[i], &y[j], &z[k]));
    solid(ARB8, [face(1), face(0)].as_flattened(), [])
}

/// A `box`, or the wedge `raw`, which is its half at the vertex.
pub fn block(answers: &mut Answers, is_wedge: bool) -> Result<Record, String> {
    let vertex = answers.vector()?;
    let (height, width, depth) = (extent(answers, "H")?, extent(answers, "W")?, extent(answers, "D")?);
    let near = [vertex.clone(), &vertex + &width, &(&vertex + &width) + &height, &vertex + &height];
    let all = [near.clone(), near.map(|corner| &corner + &depth)];
    let corners = if is_wedge { [1, 3, 7, 5, 0, 0, 4, 4] } else { [0, 1, 2, 3, 4, 5, 6, 7] };
    solid(ARB8, corners.map(|index| &all.as_flattened()[index]), [])
}

/// The distance is a true one. The stored plane passes through the offset times the normal, which so keeps its numbers.
pub fn half(answers: &mut Answers) -> Result<Record, String> {
    let (normal, distance) = (answers.direction()?, answers.length()?);
    require(normal.norm_squared() >= least().square(), "its normal is zero")?;
    solid(SolidType::Half, [&normal], [distance / rounding().norm(&normal)])
}

pub fn ellipsoid(answers: &mut Answers, kind: &str) -> Result<Record, String> {
    let first = answers.vector()?;
    let (centre, axis, radius) = match kind {
        "ell" => return solid(SolidType::Ell, [&first].into_iter().chain(&vectors::<3>(answers)?), []),
        "sph" => {
            let radius = size(answers, "its radius")?;
            let axes = [0, 1, 2].map(|index| &Vector::axis(index) * &radius);
            return solid(SolidType::Ell, [&first].into_iter().chain(&axes), []);
        }
        "ell1" => (first, answers.vector()?, answers.length()?),
        // Two foci, and the length of the whole axis through them.
        _ => {
            let (between, length) = (&answers.vector()? - &first, answers.length()?);
            require(between.norm_squared() >= least().square(), "its foci coincide")?;
            let (to_focus, semi_axis) = (&between / &Rational::from(2), length / 2u8);
            let square = semi_axis.clone().square() - to_focus.norm_squared();
            if !square.is_positive() {
                return Err("its axis is no longer than the distance between its foci".into());
            }
            (&first + &to_focus, rounding().resized(&to_focus, &semi_axis), rounding().sqrt(&square))
        }
    };
    let [[b, c], _] = across(&axis, [radius.clone(), radius]);
    solid(SolidType::Ell, [&centre, &axis, &b, &c], [])
}

/// An `rcc`, or a `trc`, which tapers.
pub fn round_cone(answers: &mut Answers, tapers: bool) -> Result<Record, String> {
    let (base, height, radius) = (answers.vector()?, extent(answers, "H")?, size(answers, "its radius")?);
    let top = if tapers { size(answers, "its top radius")? } else { radius.clone() };
    solid(SolidType::Tgc, [&base, &height].into_iter().chain(across(&height, [radius, top]).as_flattened()), [])
}

pub fn cone(answers: &mut Answers, kind: &str) -> Result<Record, String> {
    let (base, height) = (answers.vector()?, extent(answers, "H")?);
    let (a, b) = (extent(answers, "A")?, extent(answers, "B")?);
    let (c, d) = match kind {
        "rec" => (a.clone(), b.clone()),
        "tec" => {
            let ratio = answers.scalar()?;
            require(ratio >= least(), "the ratio of its base to its top is not greater than zero")?;
            (&a / &ratio, &b / &ratio)
        }
        _ => (rounding().resized(&a, &size(answers, "c")?), rounding().resized(&b, &size(answers, "d")?)),
    };
    solid(SolidType::Tgc, [&base, &height, &a, &b, &c, &d], [])
}

pub fn torus(answers: &mut Answers) -> Result<Record, String> {
    let (centre, axis) = (answers.vector()?, extent(answers, "its normal")?);
    let (radius, tube) = (answers.length()?, answers.length()?);
    require(tube < radius, "its second radius is not below its first")?;
    solid(SolidType::Tor, [&centre, &axis], [radius, tube])
}

pub fn elliptic_torus(answers: &mut Answers) -> Result<Record, String> {
    let (centre, axis, radius) = (answers.vector()?, extent(answers, "its normal")?, size(answers, "its radius")?);
    let (major, minor) = (extent(answers, "C")?, size(answers, "its minor axis")?);
    require(minor.clone().square() <= major.norm_squared(), "its minor axis is longer than C")?;
    solid(SolidType::Eto, [&centre, &axis, &major], [radius, minor])
}

pub fn particle(answers: &mut Answers) -> Result<Record, String> {
    let (base, height) = (answers.vector()?, extent(answers, "H")?);
    solid(SolidType::Part, [&base, &height], [size(answers, "its first radius")?, size(answers, "its second radius")?])
}

fn asymptote(answers: &mut Answers, is_hyperbolic: bool) -> Result<Option<Rational>, String> {
    is_hyperbolic.then(|| size(answers, "the distance to its asymptotes")).transpose()
}

pub fn conic_cylinder(answers: &mut Answers, is_hyperbolic: bool) -> Result<Record, String> {
    let vectors = [answers.vector()?, extent(answers, "H")?, extent(answers, "B")?];
    let lengths = [size(answers, "its half-width")?].into_iter().chain(asymptote(answers, is_hyperbolic)?);
    solid(if is_hyperbolic { SolidType::Rhc } else { SolidType::Rpc }, &vectors, lengths)
}

/// `in` holds the product of the two vectors to a thousandth, whatever their lengths.
fn require_upright(height: &Vector, across: &Vector) -> Result<(), String> {
    require(height.dot(across).abs() * 1000u16 < 1, "A is not perpendicular to H")
}

pub fn dome(answers: &mut Answers, is_hyperbolic: bool) -> Result<Record, String> {
    let (base, height, major) = (answers.vector()?, extent(answers, "H")?, extent(answers, "A")?);
    let (radius, minor) = (rounding().norm(&major), size(answers, "its minor axis")?);
    let asymptote = asymptote(answers, is_hyperbolic)?;
    require(minor.clone().square() <= major.norm_squared(), "its minor axis is longer than A")?;
    if is_hyperbolic {
        require_upright(&height, &(&major / &radius))?;
    }
    let kind = if is_hyperbolic { SolidType::Ehy } else { SolidType::Epa };
    solid(kind, [&base, &height, &major], [radius, minor].into_iter().chain(asymptote))
}

/// In two cases MGED makes another solid than its prompts ask for. The prompts are followed, with a warning.
pub fn hyperboloid(answers: &mut Answers) -> Result<Record, String> {
    let (base, height, major) = (answers.vector()?, extent(answers, "H")?, extent(answers, "A")?);
    let (minor, neck) = (size(answers, "its minor axis")?, answers.scalar()?);
    require(neck.is_positive() && neck < 1, "the ratio of its neck to its base is not between 0 and 1")?;
    require_upright(&height, &major)?;
    if *answers.unit != 1 {
        let warning = "its neck ratio is taken as written; MGED differs, and multiplies it by the unit's millimetres";
        answers.warnings.push(warning.into());
    }
    if minor.clone().square() > major.norm_squared() && height.cross(&major).norm_squared() != 1 {
        let warning = "b is longer than A, and is taken as written; MGED differs, and multiplies it by |H| |A|";
        answers.warnings.push(warning.into());
    }
    solid(SolidType::Hyp, [&base, &height, &major], [minor, neck])
}
