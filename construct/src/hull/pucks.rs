//! Seeds in coordinates in which they are all round, and have upright axes.

use rug::Rational;
use rustc_hash::FxHashSet;
use selvedge_model::csg::{Affine, Round, Seeds, Span, Vector};
use selvedge_model::rounding::frame_about;

use crate::angles::Angles;
use crate::numbers::{Directions, ROUNDING, Vec3, length, slack};
use crate::{Error, Result};

/// A [`Round`] whose frame only moves it. It is a disc if it has no tube, a ball if it has no radius, and else a ring.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Puck {
    pub(crate) centre: Vector,
    pub(crate) radius: Rational,
    pub(crate) tube: Rational,
    pub(crate) around: Option<Span>,
    pub(crate) across: Option<Span>,
}

impl Puck {
    pub(crate) fn point(centre: Vector) -> Self {
        Self { centre, ..Self::default() }
    }

    pub(crate) fn is_ball(&self) -> bool {
        self.radius.is_zero() && self.across.is_none()
    }

    fn of(round: &Round, inverse: &Affine, slack: f64) -> Option<Self> {
        let map = inverse.after(&round.frame);
        let [a, b, c] = map.axes.each_ref().map(Vector::to_f64);
        let miss = |u: Vec3, v: Vec3| (u.norm() - v.norm()).abs() + u.dot(&v).abs() / u.norm();
        let size = round.radius.to_f64() + round.tube.to_f64();
        let tilt = if has_axis(round) { a.z.abs() + b.z.abs() } else { 0.0 };
        ((miss(a, b) + tilt) * size + (miss(a, c) + miss(b, c)) * round.tube.to_f64() <= slack).then_some(())?;
        let scale = ROUNDING.norm(&map.axes[0]);
        let [radius, tube] = [&round.radius, &round.tube].map(|size| ROUNDING.length(&(scale.clone() * size)));
        let image = |span: &Span, map: &Affine, is_mirrored: bool| {
            [0, 1].map(|end| map.vector(&span[end ^ usize::from(is_mirrored)]))
        };
        let around = round.around.as_ref().map(|span| image(span, &map, a.cross(&b).z < 0.0));
        let flip = Affine::scaling(&Vector::new(1, if c.z < 0.0 { -1 } else { 1 }, 1));
        let across = round.across.as_ref().map(|span| image(span, &flip, c.z < 0.0));
        Some(Self { centre: map.origin, radius, tube, around, across })
    }

    /// The sum of two is this one, within each of these spans.
    fn plus(&self, other: &Self, directions: &mut Directions) -> Vec<Self> {
        let mut common = |own: &Option<Span>, others: &Option<Span>| match (own, others) {
            (Some(_), Some(_)) => {
                let runs = Angles::of(own.as_ref()).meet(&Angles::of(others.as_ref())).runs();
                runs.into_iter()
                    .map(|[start, length]| Some([start, start + length].map(|end| directions.at(end))))
                    .collect()
            }
            _ => vec![own.as_ref().or(others.as_ref()).cloned()],
        };
        let (around, across) = (common(&self.around, &other.around), common(&self.across, &other.across));
        let sum = |(around, across): (&Option<Span>, &Option<Span>)| Self {
            centre: &self.centre + &other.centre,
            radius: self.radius.clone() + &other.radius,
            tube: self.tube.clone() + &other.tube,
            around: around.clone(),
            across: across.clone(),
        };
        around.iter().flat_map(|around| across.iter().map(move |across| (around, across))).map(sum).collect()
    }
}

fn has_axis(round: &Round) -> bool {
    !round.radius.is_zero() || round.across.is_some()
}

/// The linear map from the coordinates in which the first ball is round, and the first disc or ring round and level.
pub(crate) fn common_frame<'a>(mut rounds: impl Iterator<Item = &'a Round> + Clone) -> Affine {
    let unit = |[a, b, c]: [Vector; 3]| {
        let scale = ROUNDING.norm(&a);
        let map = Affine {
            axes: [a, b, c].map(|axis| if scale.is_zero() { axis } else { &axis / &scale }),
            origin: Vector::default(),
        };
        Some(map).filter(|map| !map.determinant().is_zero())
    };
    let stretched =
        rounds.clone().find(|round| !round.tube.is_zero()).filter(|ball| ball.frame.even_scale(1e-10).is_none());
    let base = stretched.and_then(|ball| unit(ball.frame.axes.clone())).unwrap_or_else(Affine::identity);
    let level = rounds.find(|round| has_axis(round)).zip(base.inverse()).and_then(|(round, inverse)| {
        let [a, b] = [0, 1].map(|i| inverse.vector(&round.frame.axes[i]));
        let normal = Some(a.cross(&b)).filter(|normal| !normal.is_zero())?;
        let normal = ROUNDING.unit(&(&normal / &normal[normal.direction().iamax()]));
        let ellipse = Affine { axes: [a, b, normal.clone()], origin: Vector::default() };
        match crate::figure::keeps_circles(&ellipse) {
            true => Some(Affine { axes: frame_about(&normal), origin: Vector::default() }),
            false => {
                unit(ellipse.axes).map(|Affine { axes: [a, b, _], origin }| Affine { axes: [a, b, normal], origin })
            }
        }
    });
    level.map_or(base.clone(), |level| base.after(&level))
}

/// Gives values that differ by no more than the slack the shortest of them.
fn level<'a>(values: impl Iterator<Item = &'a mut Rational>, slack: f64) {
    let mut values: Vec<_> = values.map(|value| (value.to_f64(), value)).collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = &mut values[..];
    while let Some(&(first, _)) = rest.first() {
        let run;
        (run, rest) = rest.split_at_mut(rest.partition_point(|value| value.0 <= first + slack).max(1));
        let shortest =
            run.iter().map(|(_, value)| &**value).min_by_key(|value| length(value)).cloned().unwrap_or_default();
        run.iter_mut().for_each(|(_, value)| value.clone_from(&shortest));
    }
}

/// The seeds of one hull.
#[derive(Clone, Debug)]
pub(crate) struct Pucks {
    pub(crate) points: Vec<Vector>,
    pub(crate) rounds: Vec<Puck>,
    pub(crate) tolerance: f64,
}

impl Pucks {
    /// Some seeds in the coordinates of a frame, unless one is not round and level there.
    pub(crate) fn new(seeds: &Seeds, frame: &Affine, tolerance: f64) -> Result<Self> {
        let inverse = frame.inverse().ok_or(Error::NoCurvedForm("its curved parts are flat"))?;
        let tolerance = tolerance / frame.rough().column_iter().map(|axis| axis.norm()).fold(0.0, f64::max);
        let puck = |round: &Round| {
            let reach = round.frame.rough().amax() * (round.radius.to_f64() + round.tube.to_f64());
            Puck::of(round, &inverse, slack(tolerance, reach))
        };
        let rounds = seeds.rounds.iter().map(puck).collect::<Option<_>>();
        let rounds = rounds
            .ok_or(Error::NoCurvedForm("its round parts are not parallel, or are stretched unlike each other"))?;
        Ok(Self { points: seeds.points.iter().map(|point| inverse.point(point)).collect(), rounds, tolerance }
            .levelled())
    }

    /// The size of its coordinates.
    pub(crate) fn reach(&self) -> f64 {
        let rounds =
            self.rounds.iter().map(|puck| puck.centre.to_f64().amax() + puck.radius.to_f64() + puck.tube.to_f64());
        rounds.chain(self.points.iter().map(|point| point.to_f64().amax())).fold(0.0, f64::max)
    }

    pub(crate) fn slack(&self) -> f64 {
        slack(self.tolerance, self.reach())
    }

    /// Makes the heights, places and radii that nearly agree equal, and drops what is repeated then.
    fn levelled(mut self) -> Self {
        if self.rounds.is_empty() {
            return self;
        }
        let slack = self.slack();
        for axis in 0..3 {
            level(self.rounds.iter_mut().map(|puck| &mut puck.centre.0[axis]), slack);
        }
        level(self.rounds.iter_mut().map(|puck| &mut puck.radius), slack);
        level(self.rounds.iter_mut().map(|puck| &mut puck.tube), slack);
        let mut seen = FxHashSet::default();
        self.rounds.retain(|puck| seen.insert(puck.clone()));
        let heights: Vec<_> = self
            .rounds
            .iter()
            .filter(|puck| !puck.is_ball())
            .map(|puck| (puck.centre[2].to_f64(), &puck.centre[2]))
            .collect();
        for Vector([.., own]) in &mut self.points {
            let rough = own.to_f64();
            heights
                .iter()
                .filter(|(height, _)| (height - rough).abs() <= slack)
                .take(1)
                .for_each(|(_, height)| own.clone_from(height));
        }
        self
    }

    pub(crate) fn count(&self) -> usize {
        self.points.len() + self.rounds.len()
    }

    /// The rounds, and then the points.
    pub(crate) fn all(&self) -> Vec<Puck> {
        self.rounds.iter().cloned().chain(self.points.iter().cloned().map(Puck::point)).collect()
    }

    /// The seeds of the sum of two hulls.
    pub(crate) fn plus(&self, other: &Self) -> Result<Self> {
        const MOST: usize = 2_000_000;
        if self.count().saturating_mul(other.count()) > MOST {
            return Err(Error::Failed(format!("its operands have more than {MOST} pairs of corners")));
        }
        let points = self.points.iter().flat_map(|own| other.points.iter().map(move |point| own + point)).collect();
        let (mut rounds, mut directions) = (Vec::new(), Directions::default());
        if !self.rounds.is_empty() || !other.rounds.is_empty() {
            let others = other.all();
            for (index, own) in self.all().iter().enumerate() {
                let partners = if index < self.rounds.len() { &others } else { &other.rounds };
                rounds.extend(partners.iter().flat_map(|partner| own.plus(partner, &mut directions)));
            }
        }
        Ok(Self { points, rounds, tolerance: self.tolerance }.levelled())
    }

    pub(crate) fn into_seeds(self) -> Seeds {
        let round = |Puck { centre, radius, tube, around, across }| Round {
            frame: Affine::translation(centre),
            radius,
            tube,
            around,
            across,
        };
        Seeds { points: self.points, rounds: self.rounds.into_iter().map(round).collect() }
    }
}
