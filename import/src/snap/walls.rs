//! The exact surfaces, each once, with their forms.

use rustc_hash::FxHashMap;
use selvedge_brep::lack_of;
use selvedge_model::csg::{HalfSpace, Quadric, Standard, Vector, Wall};

use crate::form::{Crease, Form};
use crate::{Error, Vec3};

#[derive(Default)]
pub(crate) struct Walls {
    pub(crate) list: Vec<Wall>,
    pub(crate) forms: Vec<Form>,
    /// The planes and cylinders, which separators may repeat, each with whether its inside is that of the equation.
    known: FxHashMap<Quadric, (usize, bool)>,
}

/// The wall of a half-space, with its form near a point.
pub(crate) fn plane(side: HalfSpace, near: &Vec3) -> (Wall, Form) {
    let normal = side.normal.to_f64();
    let excess = side.normal.dot(&Vector::of_doubles(near).unwrap_or_default()) - &side.offset;
    (Wall::Plane(side), Form::plane(near - normal * (excess.to_f64() / normal.norm_squared()), &normal))
}

impl Walls {
    /// The place of a wall, and whether it has the same inside there.
    pub(crate) fn add(&mut self, (wall, form): (Wall, Form)) -> (usize, bool) {
        let equation = match &wall {
            Wall::Plane(side) => Some(Quadric::from(side)),
            Wall::Curved(Standard::Cone { slope, weight }, frame) if slope.is_zero() => frame
                .inverse()
                .map(|back| Quadric::about(&Vector::default(), &Vector::new(1, weight, 0), (-1).into()).pulled(&back)),
            Wall::Curved(..) => None,
        };
        let next = self.list.len();
        let found = equation.map_or((next, true), |equation| {
            let (equation, is_positive) = equation.normalised();
            let &mut (place, sign) = self
                .known
                .entry(if is_positive { equation } else { equation.times(&(-1).into()) })
                .or_insert((next, is_positive));
            (place, sign == is_positive)
        });
        if found.0 == next {
            self.list.push(wall);
            self.forms.push(form);
        }
        found
    }

    /// Refuses the wall of the face with some tag, if the evaluator cannot tell its sides.
    pub(crate) fn judge(&self, wall: usize, tag: u64) -> Result<(), Error> {
        lack_of(&self.list[wall])
            .map_or(Ok(()), |surface| Err(Error::Unsupported(format!("face #{tag} is on {surface}"))))
    }

    /// A plane between the two sides of a crease.
    pub(crate) fn through_crease(&mut self, wall: usize, crease: &Crease) -> Option<usize> {
        let Wall::Curved(standard, frame) = &self.list[wall] else { return None };
        let along = match standard {
            Standard::Swept(terms) => {
                let gain = terms.iter().zip(0..).skip(2).map(|(term, power)| term * &power.into());
                frame.vector(&gain.fold(Vector::default(), |sum, term| &sum + &term))
            }
            _ => {
                let [x, y] = [0, 1].map(|i| frame.axes[i].direction().dot(&crease.planes[0].axis()).abs());
                frame.axes[usize::from(y < x)].clone()
            }
        };
        let normal = along.cross(&frame.axes[2]);
        Some(self.add(plane(HalfSpace { offset: normal.dot(&frame.origin), normal }, &crease.planes[0].origin)).0)
    }

    /// The plane through a cone's apex or a torus's pinch that parts its two sheets there.
    pub(crate) fn through_waist(&mut self, wall: usize) -> Option<usize> {
        let (Wall::Curved(standard, frame), Some(near)) = (&self.list[wall], self.forms[wall].waist()) else {
            return None;
        };
        let height = match standard {
            Standard::Cone { slope, .. } => -slope.clone().recip(),
            Standard::Torus { radius, section: [[a, c], [b, d]], .. } => {
                -(a.clone() * c + b.clone() * d) * radius / (a.clone() * a + b.clone() * b)
            }
            _ => return None,
        };
        let (normal, waist) = (frame.axes[0].cross(&frame.axes[1]), &frame.origin + &(&frame.axes[2] * &height));
        Some(self.add(plane(HalfSpace { offset: normal.dot(&waist), normal }, &near)).0)
    }
}
