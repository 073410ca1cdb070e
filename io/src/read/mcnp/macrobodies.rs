//! Macrobodies, as the insides of their facets in the order in which MCNP numbers those.

use rug::Rational;
use selvedge_model::csg::{Affine, Quadric, Vector};
use selvedge_model::rounding::Rounding;
use selvedge_model::zone::Zone;

use super::numbers::integer;
use crate::read::cells::surfaces::{Surface, vector};

/// The sum of the squares of some multiples of polynomials of degree one.
fn squares<const N: usize>(terms: [(Rational, &Quadric); N]) -> Quadric {
    terms.iter().fold(Quadric::default(), |sum, (factor, term)| sum.plus(factor, &term.product(term)))
}

fn inverse_square(vector: &Vector) -> Result<Rational, String> {
    if vector.is_zero() { Err("one of its vectors is zero".into()) } else { Ok(vector.norm_squared().recip()) }
}

pub fn facets(own: &Surface, mnemonic: &str, n: &[Rational]) -> Result<Vec<Zone>, String> {
    let at = |index: usize| Vector([0, 1, 2].map(|i| n.get(3 * index + i).cloned().unwrap_or_default()));
    let (base, height, one) = (at(0), at(1), Quadric::space());
    // The planes at the end of a vector from the base, and at its start.
    let ends = |along: &Vector| [own.behind(&(&base + along), along), own.behind(&base, &-along)];
    let share = |along: &Vector| inverse_square(along).map(|factor| Quadric::affine(&(along * &factor), &base, 0));
    let ball = Quadric::about(&base, &Vector::new(1, 1, 1), Rational::new());
    let sides: Vec<Result<Zone, String>> = match mnemonic {
        "box" => (1..n.len() / 3).flat_map(|index| ends(&at(index))).collect(),
        "rpp" => {
            let closed = (0..3).filter(|&i| n[2 * i] != n[2 * i + 1]);
            return match closed.clone().any(|i| n[2 * i] > n[2 * i + 1]) {
                true => Err("a minimum is above its maximum".into()),
                false => closed
                    .flat_map(|i| {
                        [own.plane(&Vector::axis(i), &n[2 * i + 1]), own.plane(&-&Vector::axis(i), &-n[2 * i].clone())]
                    })
                    .collect(),
            };
        }
        "rcc" | "trc" => {
            let along = share(&height)?;
            let radius = along.times(&Rational::from(&n[n.len() - 1] - &n[6])).plus(&-n[6].clone(), &one);
            let side = ball.plus(Rational::NEG_ONE, &squares([(height.norm_squared(), &along), (1.into(), &radius)]));
            [Ok(own.quadric(&side))].into_iter().chain(ends(&height)).collect()
        }
        "rec" => {
            let minor = if n.len() == 12 { at(3) } else { height.cross(&at(2)) };
            let across = share(&minor)?;
            let weight = match n.len() {
                12 => 1.into(),
                _ => minor.norm_squared() * inverse_square(&at(3))?,
            };
            let side = squares([(1.into(), &share(&at(2))?), (weight, &across)]).plus(Rational::ONE, &one);
            [Ok(own.quadric(&side))].into_iter().chain(ends(&height)).collect()
        }
        "rhp" | "hex" => {
            let turned = |degrees| {
                Affine::rotation(&height, degrees).map(|turn| turn.vector(&at(2))).ok_or("its height is zero")
            };
            let spokes = if n.len() == 15 { [at(2), at(3), at(4)] } else { [at(2), turned(60.0)?, turned(120.0)?] };
            let sides = spokes
                .iter()
                .flat_map(|spoke| [spoke.clone(), -spoke])
                .map(|spoke| own.behind(&(&base + &spoke), &spoke));
            // A prism of a million centimetres or more is endless.
            sides.chain(ends(&height).into_iter().filter(|_| height.norm_squared() < 1e12)).collect()
        }
        "wed" => {
            let (a, b, up) = (at(1), at(2), at(3));
            let slant = (&b - &a).cross(&up);
            let slant = own.behind(&(&base + &a), &(&slant * &slant.dot(&a).signum()));
            [slant, own.behind(&base, &-&a), own.behind(&base, &-&b)].into_iter().chain(ends(&up)).collect()
        }
        "ell" => vec![ellipsoid(&base, &height, &n[6]).map(|quadric| own.quadric(&quadric))],
        _ => return polyhedron(own, n),
    };
    sides.into_iter().collect()
}

/// With a negative length: the centre, the long semi-axis and the short one's length. Otherwise two foci and the long one's.
fn ellipsoid(first: &Vector, second: &Vector, length: &Rational) -> Result<Quadric, String> {
    let (centre, axis, [long, short]) = if length.is_negative() {
        (first.clone(), second.clone(), [second.norm_squared(), length.clone().square()])
    } else {
        // MCNP does not take the points for true foci, and this is the short axis that it gives them.
        let half = &(second - first) / &2.into();
        let rest = length - Rounding::new(0.0).norm(&half);
        (first + &half, half, [length.clone().square(), length.clone().square() - rest.square()])
    };
    if !long.is_positive() || !short.is_positive() {
        return Err("it has no volume".into());
    }
    let (along, weight) = (Quadric::affine(&axis, &centre, 0), (short.clone() / long - 1u32) * inverse_square(&axis)?);
    Ok(Quadric::about(&centre, &Vector::new(1, 1, 1), -short).plus(&weight, &along.product(&along)))
}

/// Eight corners, and six sides whose digits name corners.
fn polyhedron(own: &Surface, n: &[Rational]) -> Result<Vec<Zone>, String> {
    let mut sides = Vec::new();
    for code in n[24..].iter().filter(|code| !code.is_zero()) {
        let digits = integer(code)?.to_string().into_bytes().into_iter().filter(|&digit| digit != b'0');
        let corners =
            digits.map(|digit| (b'1'..=b'8').contains(&digit).then(|| vector(&n[3 * usize::from(digit - b'1')..])));
        sides.push(
            corners
                .collect::<Option<Vec<_>>>()
                .filter(|corners| corners.len() >= 3)
                .ok_or("a side does not name three corners")?,
        );
    }
    let (count, sum) =
        sides.iter().flatten().fold((0, Vector::default()), |(count, sum), corner| (count + 1, &sum + corner));
    let side = |corners: &Vec<Vector>| {
        let normal = (&corners[1] - &corners[0]).cross(&(&corners[2] - &corners[0]));
        own.behind(&corners[0], &(&normal * &normal.dot(&(&(&corners[0] * &count.into()) - &sum)).signum()))
    };
    if sides.len() < 4 { Err("it has fewer than four sides".into()) } else { sides.iter().map(side).collect() }
}
