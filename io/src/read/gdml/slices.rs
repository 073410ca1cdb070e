//! Replicas and divisions: copies of a volume whose shapes are slices of their mother's.

use selvedge_model::csg::Affine;
use selvedge_model::zone::Vec3;

use super::forms::{Form, Round};
use super::scope::{Scope, exact, rotation};
use crate::read::limits;
use crate::read::xml::Element;

const RHO: usize = 3;
const PHI: usize = 4;

/// How a mother is sliced.
#[derive(Clone, Copy, Debug)]
pub struct Slicing {
    /// `x`, `y`, `z`, the radius or the angle.
    axis: usize,
    /// A division may leave either this or the width at 0.
    count: usize,
    width: f64,
    offset: f64,
    is_replica: bool,
}

impl Slicing {
    /// From a `replicavol` or a `divisionvol`.
    pub fn read(scope: &Scope, element: &Element) -> Result<Self, String> {
        let (count, is_replica) = (scope.number(element, "number")?.round() as usize, element.name == "replicavol");
        let (axis, [width, offset]) = if is_replica {
            let along = element.child("replicate_along_axis").ok_or("it has no replicate_along_axis")?;
            let direction = along.child("direction").ok_or("it has no direction")?;
            let quantity = |name: &str| {
                along.child(name).map_or(Ok(0.0), |own| Ok(scope.number(own, "value")? * scope.unit(own, "unit")?))
            };
            (
                ["x", "y", "z", "rho", "phi"].iter().position(|axis| scope.number(direction, axis) == Ok(1.0)),
                ["width", "offset"].map(quantity),
            )
        } else {
            let axis = ["kXAxis", "kYAxis", "kZAxis", "kRho", "kPhi"]
                .iter()
                .position(|&axis| element.attribute("axis") == Some(axis));
            (
                axis,
                ["width", "offset"]
                    .map(|name| Ok::<_, String>(scope.number(element, name)? * scope.unit(element, "unit")?)),
            )
        };
        Ok(Self { axis: axis.ok_or("it names no axis")?, count, width: width?, offset: offset?, is_replica })
    }

    /// The ends of each slice, in a mother that starts at one value and has a certain length.
    fn ends(&self, start: f64, length: f64) -> Result<Vec<[f64; 2]>, String> {
        let width =
            if self.width == 0.0 && !self.is_replica { (length - self.offset) / self.count as f64 } else { self.width };
        let count = if self.count == 0 && !self.is_replica {
            ((length - self.offset) / width + 1e-9) as usize
        } else {
            self.count
        };
        if !(width > 0.0 && width.is_finite() && (1..=limits::COPIES).contains(&count)) {
            return Err(format!("it needs a positive width, and from 1 to {} copies", limits::COPIES));
        }
        let first = match (self.is_replica, self.axis) {
            (true, RHO | PHI) => self.offset,
            (true, _) => -0.5 * width * count as f64,
            (false, _) => start + self.offset,
        };
        Ok((0..count).map(|index| [index, index + 1].map(|end| first + width * end as f64)).collect())
    }

    /// The place of each copy, and its form. A replica keeps its own solid where its mother's cannot be sliced.
    pub fn slices(&self, mother: Option<&Form>) -> Result<Vec<(Affine, Option<Form>)>, String> {
        let shift = |offset: Vec3| Affine::translation(exact(&offset));
        let along = |[low, high]: [f64; 2]| shift(Vec3::ith(self.axis, 0.5 * (low + high)));
        match (mother, self.axis) {
            (Some(Form::Block(block)), axis @ 0..=2) if !block.may_twist => {
                let length = block.length(axis);
                let slices = self
                    .ends(-0.5 * length, length)?
                    .into_iter()
                    .map(|ends| block.slice(axis, ends.map(|end| end / length + 0.5)));
                let slices = slices.map(|(block, middle)| (shift(middle), Some(Form::Block(block))));
                if length > 0.0 { Ok(slices.collect()) } else { Err("its mother has no length".into()) }
            }
            (Some(Form::Round(round)), 2) => {
                let heights = Vec::from_iter(round.planes.iter().map(|plane| plane.x));
                let [low, high] = [heights[0], heights[heights.len() - 1]];
                let ends = match heights.len() > 2 && self.width == 0.0 {
                    true => heights
                        .windows(2)
                        .filter(|pair| pair[0] != pair[1])
                        .map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])])
                        .collect(),
                    false => self.ends(low.min(high), (high - low).abs())?,
                };
                Ok(ends.into_iter().map(|ends| (along(ends), Some(Form::Round(round.between(ends))))).collect())
            }
            (Some(Form::Round(round)), RHO) if round.planes[0].z > round.planes[0].y => {
                let (inner, wall) = (round.planes[0].y, round.planes[0].z - round.planes[0].y);
                let layer = |ends: [f64; 2]| {
                    (Affine::identity(), Some(Form::Round(round.layer(ends.map(|end| (end - inner) / wall)))))
                };
                Ok(self.ends(inner, wall)?.into_iter().map(layer).collect())
            }
            (Some(Form::Round(round)), PHI) => {
                let own = round.sides.filter(|_| !self.is_replica).map_or(*self, |count| Self {
                    count,
                    width: 0.0,
                    offset: 0.0,
                    ..*self
                });
                let ends = own.ends(round.sweep[0], round.sweep[1])?;
                let (width, sides) = (ends[0][1] - ends[0][0], round.sides.map(|sides| sides / ends.len()));
                let start = if self.is_replica { -0.5 * width } else { round.sweep[0] };
                let is_even = round.sides.is_none_or(|sides| sides.is_multiple_of(ends.len()));
                let sector =
                    is_even.then(|| Form::Round(Round { sweep: [start, width], sides, planes: round.planes.clone() }));
                ends.into_iter().map(|[low, _]| Ok((rotation(&(Vec3::z() * (low - start)))?, sector.clone()))).collect()
            }
            (_, 0..=2) if self.is_replica => {
                Ok(self.ends(0.0, 0.0)?.into_iter().map(|ends| (along(ends), None)).collect())
            }
            (_, PHI) if self.is_replica => self
                .ends(0.0, 0.0)?
                .into_iter()
                .map(|[low, high]| Ok((rotation(&(Vec3::z() * 0.5 * (low + high)))?, None)))
                .collect(),
            _ => Err("its mother's solid cannot be divided along this axis".into()),
        }
    }
}
