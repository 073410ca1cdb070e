//! A space curve as a plane curve `P(u, v) = 0` with the way back: each coordinate is a polynomial over `∂P/∂v`.
//!
//! `u` and `v` are random linear forms, so `P` is monic in `v` and all degrees are at most the curve's. Above each value
//! of `u`, the exact engine's representation with `v` as its form gives these polynomials, and they are interpolated.
//! If all but one of the equations can be solved for a variable, two of the variables serve instead.

use std::sync::OnceLock;

use rug::Rational;

use super::{HIGHEST_PLANE_DEGREE, HIGHEST_SPACE_DEGREE};
use crate::curves::Untraced;
use crate::modular::Dice;
use crate::number::{Enclosure, Precision, Sign};
use crate::point::Point;
use crate::polynomial::{Multi, Poly, Poly2};
use crate::solve::{Engine, Solutions, System};

/// The numerators of the coordinates, and last their denominator.
pub(super) struct Lift(Vec<Multi>);

pub(super) struct Projection {
    pub curve: Multi,
    /// The weights of `u`, of which the first is 1.
    abscissa: Vec<i64>,
    numerators: Vec<Multi>,
    lifts: Vec<OnceLock<Lift>>,
    /// The only lift, if it is a polynomial map. The image is then an exact copy of the curve.
    pub graph: Option<Lift>,
}

impl Lift {
    pub fn enclose<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> Option<Vec<P::Real>> {
        let (denominator, numerators) = self.0.split_last()?;
        let denominator = denominator.value(p, at);
        numerators.iter().map(|numerator| numerator.value(p, at).div(&denominator)).collect()
    }

    /// A polynomial in space, times a power of the denominator.
    fn pull_back(&self, poly: &Multi) -> Poly2 {
        poly.homogenised(poly.degree()).substitute(&self.0).to_poly2()
    }

    /// The exact sign of a polynomial at the point above one of the plane.
    pub fn sign(&self, point: &Point, poly: &Multi) -> Sign {
        let filtered = crate::attempt!(|p| poly.value(p, &self.enclose(p, &point.enclose(p)?)?).sign());
        filtered.unwrap_or_else(|| {
            point.sign(&self.pull_back(poly))
                * point.sign(&self.0[self.0.len() - 1].to_poly2()).pow(poly.degree() as usize)
        })
    }
}

/// One of the values, from their weighted total and the others. Its own weight is 1.
fn solved_for(values: &[Multi], index: usize, total: Multi, weights: &[i64]) -> Multi {
    let others = values.iter().zip(weights).enumerate().filter(|(other, _)| *other != index);
    others.fold(total, |rest, (_, (value, &weight))| &rest - &value.scaled(&weight.into()))
}

/// This engine takes the last variable as its form, if that tells the roots apart.
fn solve(variables: usize, polys: impl Iterator<Item = Multi>) -> Result<Solutions, Untraced> {
    Ok(System::new(variables, polys).solve_with(Engine::Groebner)?)
}

fn is_last_variable(form: &[i64]) -> bool {
    form.iter().rev().skip(1).all(|&weight| weight == 0)
}

/// The degree of the curve, as the number of its points on a random plane.
pub(super) fn degree(equations: &[Multi], dice: &mut Dice) -> Result<usize, Untraced> {
    let axes = equations.len() + 1;
    let plane = (0..axes).fold(Multi::constant(axes, dice.integer(1 << 50)), |sum, axis| {
        &sum + &Multi::variable(axes, axis).scaled(&dice.integer(1 << 50).into())
    });
    let degree =
        System::new(axes, equations.iter().cloned().chain([plane])).count_roots()?.ok_or(Untraced::NotACurve)?;
    if degree > HIGHEST_SPACE_DEGREE {
        Err(Untraced::TooHighDegree { degree, limit: HIGHEST_SPACE_DEGREE })
    } else {
        Ok(degree)
    }
}

impl Projection {
    /// `None` unless one variable after another is a polynomial in the rest, until a plane curve is left.
    pub fn of_graph(equations: &[Multi]) -> Option<Self> {
        let axes = equations.len() + 1;
        let variables: Vec<_> = (0..axes).map(|axis| Multi::variable(axes, axis)).collect();
        let (mut polys, mut coordinates, mut free) = (equations.to_vec(), variables.clone(), Vec::from_iter(0..axes));
        while polys.len() > 1 {
            polys.sort_by_cached_key(Multi::degree);
            let solved = |(index, axis): (usize, usize)| match &polys[index].coefficients_in(axis)[..] {
                [rest, factor] => Some((index, axis, rest.scaled(&-factor.as_constant()?.recip()))),
                _ => None,
            };
            let (index, axis, value) =
                (0..polys.len()).flat_map(|index| (0..axes).rev().map(move |axis| (index, axis))).find_map(solved)?;
            polys.remove(index);
            free.retain(|&other| other != axis);
            let mut values = variables.clone();
            values[axis] = value;
            for poly in polys.iter_mut().chain(&mut coordinates) {
                let degree = |term: &[u32]| {
                    term.iter().zip(&values).map(|(k, x)| *k as usize * x.degree() as usize).sum::<usize>()
                };
                poly.terms().all(|(term, _)| degree(term) <= HIGHEST_PLANE_DEGREE).then_some(())?;
                *poly = poly.substitute(&values);
            }
        }
        let in_plane = |poly: &Multi| poly.map_exponents(2, |old| free.iter().map(|&axis| old[axis]).collect());
        let graph = Some(Lift(coordinates.iter().map(in_plane).chain([Multi::constant(2, 1)]).collect()));
        let curve = Some(in_plane(&polys[0])).filter(|curve| curve.degree() > 0)?;
        Some(Self { curve, abscissa: Vec::new(), numerators: Vec::new(), lifts: Vec::new(), graph })
    }

    /// `None` if the forms are unlucky.
    pub fn draw(equations: &[Multi], degree: usize, size: i64, dice: &mut Dice) -> Result<Option<Self>, Untraced> {
        let last = equations.len();
        let abscissa = [vec![1], dice.integers(last, size)].concat();
        let ordinate = [vec![0], dice.integers(last - 1, size), vec![1]].concat();
        // From the middle coordinates, `u` and `v` to all the coordinates.
        let coordinates = |middle: &[Multi], u: Multi, v: Multi| {
            let mut all = [vec![u.clone()], middle.to_vec(), vec![v.clone()]].concat();
            all[last] = solved_for(&all, last, v, &ordinate);
            all[0] = solved_for(&all, 0, u, &abscissa);
            all
        };
        let unknowns: Vec<_> = (0..last).map(|index| Multi::variable(last, index)).collect();
        let [u, v] = [0, 1].map(|axis| Multi::variable(2, axis));
        let (mut found, mut nodes) = (vec![Multi::new(2, []); last], Multi::constant(2, 1));
        for value in (1..=degree as i32 + 8).flat_map(|k| [k, -k]) {
            let point = coordinates(&unknowns[..last - 1], Multi::constant(last, value), unknowns[last - 1].clone());
            let roots = match solve(last, equations.iter().map(|poly| poly.substitute(&point)))? {
                Solutions::Finite(roots) if roots.count() == degree && is_last_variable(roots.form()) => roots,
                _ => continue,
            };
            let in_v =
                |poly: &Poly, scale: Rational| Multi::from(poly).substitute(std::slice::from_ref(&v)).scaled(&scale);
            let numerators = roots.numerators()[..last - 1]
                .iter()
                .map(|poly| in_v(poly, (degree, roots.denominator().leading()).into()));
            let values = numerators.chain([in_v(roots.polynomial(), (1, roots.polynomial().leading()).into())]);
            let at = |poly: &Multi| poly.substitute(&[Multi::constant(2, value), v.clone()]);
            let gaps: Vec<_> = values.zip(&found).map(|(value, known)| &value - &at(known)).collect();
            if nodes.degree() as usize > degree {
                let curve = found.remove(last - 1);
                let slope = curve.derivative(1);
                let numerators = coordinates(&found, &u * &slope, &v * &slope);
                let lifts = (0..degree).map(|_| OnceLock::new()).collect();
                return Ok(gaps.iter().all(Multi::is_zero).then_some(Self {
                    curve,
                    abscissa,
                    numerators,
                    lifts,
                    graph: None,
                }));
            }
            let basis = nodes.scaled(&at(&nodes).as_constant().unwrap_or_default().recip());
            found.iter_mut().zip(&gaps).for_each(|(known, gap)| *known += &(gap * &basis));
            nodes = &nodes * &(&u - &Multi::constant(2, value));
        }
        Ok(None)
    }

    /// Where `v` is a root of this multiplicity, the lift gives the mean of the points above.
    pub fn lift(&self, multiplicity: usize) -> &Lift {
        if let Some(lift) = &self.graph {
            return lift;
        }
        self.lifts[multiplicity - 1].get_or_init(|| {
            let polys = self.numerators.iter().cloned().chain([self.curve.derivative(1)]);
            let polys: Vec<_> = polys.map(|poly| (1..multiplicity).fold(poly, |poly, _| poly.derivative(1))).collect();
            let scale = polys.iter().fold(Rational::from(1), |scale, poly| (poly.content() * &scale).denom() * scale);
            Lift(polys.iter().map(|poly| poly.scaled(&scale)).collect())
        })
    }

    fn multiplicity(&self, point: &Point) -> usize {
        let slopes = std::iter::successors(Some(self.curve.derivative(1)), |poly| Some(poly.derivative(1)));
        1 + slopes.take_while(|slope| point.lies_on(&slope.to_poly2())).count()
    }

    pub fn lift_at(&self, point: &Point) -> &Lift {
        self.graph.as_ref().unwrap_or_else(|| self.lift(self.multiplicity(point)))
    }

    /// A plane curve through the image of each point of the curve on a wall. Lines of constant `u` are the cheapest,
    /// and serve unless a component lies in the wall.
    pub fn wall(&self, equations: &[Multi], axis: usize, end: &Rational) -> Result<Poly2, Untraced> {
        let axes = equations.len() + 1;
        let wall = &Multi::variable(axes, axis) - &Multi::constant(axes, end);
        let image = || {
            Some(self.lift(1).pull_back(&wall))
                .filter(|image| !image.is_zero())
                .unwrap_or_else(|| self.curve.to_poly2())
        };
        if self.graph.is_some() {
            return Ok(image());
        }
        let mut point: Vec<_> = (0..axes).map(|index| Multi::variable(axes, (index + axes - 1) % axes)).collect();
        point[0] = solved_for(&point, 0, point[0].clone(), &self.abscissa);
        Ok(match solve(axes, equations.iter().chain([&wall]).map(|poly| poly.substitute(&point)))? {
            Solutions::Empty => Poly2::in_u(Poly::one()),
            Solutions::Finite(roots) if is_last_variable(roots.form()) => Poly2::in_u(roots.polynomial().clone()),
            _ => image(),
        })
    }
}
