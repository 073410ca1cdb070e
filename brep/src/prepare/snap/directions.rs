//! Gives axes, and the planes near them, directions that are exactly parallel or square to one another.
//!
//! Each direction is a rational unit vector with a rational orthonormal frame, which makes tangency a linear equation.

use rug::Rational;

use crate::csg::Vector;
use crate::geometry::space::Vec3;
use crate::prepare::draft::{Rounding, frame_about, rational_sqrt};

pub(super) struct Direction {
    /// Ends with the direction itself.
    pub(super) frame: [Vector; 3],
    pub(super) rough: Vec3,
}

pub(super) struct Directions<'a> {
    pub(super) list: Vec<Direction>,
    pub(super) rounding: &'a Rounding,
}

impl<'a> Directions<'a> {
    /// Starts with the coordinate axes.
    pub(super) fn new(rounding: &'a Rounding) -> Self {
        let along = |axis: usize| Direction {
            frame: [1, 2, 0].map(|step| Vector::axis((axis + step) % 3)),
            rough: Vec3::ith(axis, 1.0),
        };
        Self { list: (0..3).map(along).collect(), rounding }
    }

    fn add(&mut self, unit: &Vector) -> usize {
        self.list.push(Direction { frame: frame_about(unit), rough: unit.to_f64() });
        self.list.len() - 1
    }

    /// A direction within `slack` radians of this one or its opposite, and exactly square to the `required` ones if
    /// it can be. An earlier direction is preferred, and then one that is square to earlier ones.
    pub(super) fn snap(&mut self, exact: &Vector, slack: f64, required: &[usize]) -> usize {
        let rough =
            (exact / exact.0.iter().max_by(|a, b| a.cmp_abs(b)).expect("there are coordinates")).to_f64().normalize();
        let axis = |index: usize| &self.list[index].frame[2];
        let near = (0..self.list.len()).filter(|&index| self.list[index].rough.cross(&rough).norm() <= slack + 1e-15);
        let mut near = near.filter(|&index| required.iter().all(|&other| axis(index).dot(axis(other)).is_zero()));
        let parallel = near.clone().find(|&index| axis(index).cross(exact).is_zero());
        if let Some(known) = parallel.or_else(|| near.next().filter(|_| slack > 0.0)) {
            return known;
        }
        let square = (0..self.list.len()).filter(|&index| self.list[index].rough.dot(&rough).abs() < slack);
        let mut square = required.iter().copied().chain(square);
        let unit = square.next().and_then(|first| {
            let common = square.find_map(|second| {
                let across = axis(first).cross(axis(second));
                let unit = &across / &rational_sqrt(&across.norm_squared()).filter(Rational::is_positive)?;
                (unit.to_f64().cross(&rough).norm() <= slack).then_some(unit)
            });
            let [a, b, _] = &self.list[first].frame;
            common.or_else(|| self.rounding.unit_between(exact, [a, b], self.rounding.error()))
        });
        let unit = unit.unwrap_or_else(|| self.rounding.unit(exact));
        self.add(&unit)
    }
}
