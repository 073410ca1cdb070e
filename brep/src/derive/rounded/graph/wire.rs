//! An edge while it is being rounded: a range of an exact edge, or of a seam.

use selvedge_kernel::meter::checkpoint;

use crate::derive::rounded::Vec2;
use crate::derive::rounded::carrier::Carrier;
use crate::derive::track::{Station, Track, follow, solve};
use crate::geometry::space::{Bounds, Vec3, nearest_on};

#[derive(Clone)]
pub(in crate::derive::rounded) enum Course<'a> {
    /// A closed track goes round again beyond its end.
    Exact(&'a Track<'a>),
    /// From the first point at 0 to the second at 1.
    Segment([Vec3; 2]),
    /// The line on which one coordinate of a carrier has this level. It runs with the higher levels on its right.
    Seam { carrier: Box<Carrier>, axis: usize, level: f64 },
}

/// The coordinates at a position along a seam.
pub(super) fn on_seam(axis: usize, level: f64, position: f64) -> Vec2 {
    if axis == 0 { Vec2::new(level, position) } else { Vec2::new(-position, level) }
}

impl Course<'_> {
    pub(in crate::derive::rounded) fn point(&self, along: f64) -> Vec3 {
        match self {
            Self::Exact(track) => track.point(if along > track.end() { along - track.end() } else { along }),
            Self::Segment([start, end]) => start.lerp(end, along),
            Self::Seam { carrier, axis, level } => carrier.point(&on_seam(*axis, *level, along)),
        }
    }

    /// Whether two courses are one exact edge.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Exact(a), Self::Exact(b)) if std::ptr::eq(*a, *b))
    }

    pub(in crate::derive::rounded) fn is_straight(&self) -> bool {
        matches!(self, Self::Segment(_)) || matches!(self, Self::Exact(track) if track.is_straight())
    }
}

#[derive(Clone)]
pub(in crate::derive::rounded) struct Wire<'a> {
    pub(in crate::derive::rounded) course: Course<'a>,
    /// The points at its ends, unless it is closed and has none yet.
    pub(in crate::derive::rounded) ends: Option<[usize; 2]>,
    /// From end to end. A curve turns by about a tenth of a radian from each to the next, or less.
    pub(in crate::derive::rounded) samples: Vec<Station>,
}

impl<'a> Wire<'a> {
    pub(super) fn new(course: Course<'a>, [start, end]: [f64; 2], ends: Option<[usize; 2]>, resolution: f64) -> Self {
        if course.is_straight() {
            return Self { samples: [start, end].map(|along| (along, course.point(along))).into(), course, ends };
        }
        let mut parameters: Vec<_> = (0..4).map(|step| start + (end - start) * f64::from(step) / 4.0).collect();
        // An exact course has a joint at each integer.
        let joints = (start.floor() as i32 + 1..end.ceil() as i32).take_while(|_| matches!(course, Course::Exact(_)));
        parameters.extend(joints.map(f64::from).chain([end]));
        parameters.sort_by(f64::total_cmp);
        let mut dense = follow(
            |along| course.point(along),
            parameters.into_iter(),
            |length, sag, shorter| {
                sag > (length / 40.0).max(0.1 * resolution) || (shorter < 0.15 * length && length > 10.0 * resolution)
            },
        );
        reach_hairpins(&course, &mut dense, resolution);
        let (mut samples, last) = (vec![dense[0]], dense[dense.len() - 1]);
        for &sample in &dense {
            if (sample.1 - samples[samples.len() - 1].1).norm() > 0.2 * resolution {
                samples.push(sample);
            }
        }
        if samples.len() > 1 && (last.1 - samples[samples.len() - 1].1).norm() <= 0.2 * resolution {
            samples.pop();
        }
        samples.push(last);
        Self { course, ends, samples }
    }

    /// What it becomes when it is cut at some parameters, each with the point that is to be there.
    pub(super) fn pieces(&self, cuts: &[(f64, usize)], resolution: f64) -> Vec<Self> {
        let (mut cuts, range) = (cuts.to_vec(), self.range());
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        match self.ends {
            Some(ends) => cuts = [(range[0], ends[0])].into_iter().chain(cuts).chain([(range[1], ends[1])]).collect(),
            None => cuts.push((cuts[0].0 + range[1] - range[0], cuts[0].1)),
        }
        let piece = |ends: &[(f64, usize)]| {
            Self::new(self.course.clone(), [ends[0].0, ends[1].0], Some([ends[0].1, ends[1].1]), resolution)
        };
        cuts.windows(2).map(piece).collect()
    }

    pub(in crate::derive::rounded) fn range(&self) -> [f64; 2] {
        [self.samples[0].0, self.samples[self.samples.len() - 1].0]
    }

    /// The most that the wire can be from the segment between two samples.
    fn slack(&self, ends: &[Station]) -> f64 {
        if self.course.is_straight() { 0.0 } else { 0.05 * (ends[1].1 - ends[0].1).norm() }
    }

    pub(super) fn bounds(&self) -> Bounds {
        let around = |ends: &[Station]| Bounds::of_points([&ends[0].1, &ends[1].1]).grown(self.slack(ends));
        Bounds::union_of(self.samples.windows(2).map(around))
    }

    /// How far it gets from a point.
    pub(super) fn reach(&self, centre: &Vec3) -> f64 {
        self.samples.iter().map(|(_, point)| (point - centre).norm()).fold(0.0, f64::max)
    }

    /// Where it first leaves a ball, going from its start or else back from its end.
    pub(super) fn leaving(&self, from_end: bool, centre: &Vec3, radius: f64) -> Option<Station> {
        let beyond = |point: &Vec3| (point - centre).norm() - radius;
        let mut steps =
            self.samples.windows(2).map(|ends| if from_end { [ends[1], ends[0]] } else { [ends[0], ends[1]] });
        let is_out = |[_, (_, point)]: &[Station; 2]| beyond(point) > 0.0;
        let [inner, outer] = if from_end { steps.rfind(is_out) } else { steps.find(is_out) }?;
        Some(solve(|along| self.course.point(along), [inner.0, outer.0], 1e-10 * radius, beyond))
    }

    /// The station nearest a point, if it is within reach.
    pub(super) fn station_near(&self, point: &Vec3, reach: f64) -> Option<Station> {
        self.nearest(point, reach, 0.01 * reach).map(|(_, station)| station)
    }

    /// Where it comes within the resolution of a point, well away from its ends.
    pub(super) fn passing_again(&self, point: &Vec3, resolution: f64) -> Option<f64> {
        let is_far = |(_, sample): &Station| (sample - point).norm() > 100.0 * resolution;
        let samples =
            self.samples[self.samples.iter().position(is_far)?..=self.samples.iter().rposition(is_far)?].to_vec();
        let inner = (samples.len() > 1).then(|| Self { samples, ..self.clone() })?;
        inner.station_near(point, resolution).map(|(along, _)| along)
    }

    /// The parameters of points that it passes in this order, which rounding must not change. A wire without ends may
    /// start anywhere among them.
    pub(super) fn parameters_in_order(&self, points: &[Vec3], resolution: f64) -> Vec<f64> {
        let ([first, last], mut least) = ([self.samples[0], self.samples[self.samples.len() - 1]], f64::NEG_INFINITY);
        let is_at_both_ends = |point: &Vec3| [first, last].iter().all(|end| (end.1 - point).norm() <= resolution);
        let leading = points.iter().position(|point| !is_at_both_ends(point)).unwrap_or(points.len() / 2);
        let parameter = |(index, point): (usize, &Vec3)| {
            let nearest = || self.nearest_station(point, 1e-3 * resolution).0;
            least = match (self.ends, is_at_both_ends(point)) {
                (None, _) => nearest(),
                (Some(_), true) => {
                    if index < leading {
                        first.0
                    } else {
                        last.0
                    }
                }
                (Some(_), false) => least.max(nearest()),
            };
            least
        };
        points.iter().enumerate().map(parameter).collect()
    }

    /// The station nearest a point that is on the wire but for rounding.
    fn nearest_station(&self, point: &Vec3, precision: f64) -> Station {
        let distance = |station: &Station| (station.1 - point).norm();
        let feet = self.nearest(point, 1e3 * precision, precision).map(|(_, station)| station);
        feet.iter().chain(&self.samples).copied().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }

    /// A station where it turns straight back, and stays within reach of itself for a good way.
    pub(super) fn hairpin(&self, reach: f64) -> Option<Station> {
        let is_tip = |&index: &usize| {
            let tip = self.samples[index].1;
            let at_distance = |distance: f64| {
                let beyond = |(_, point): &Station| Some(point - tip).filter(|offset| offset.norm() >= distance);
                let before = self.samples[..index].iter().rev().find_map(beyond)?;
                Some([before, self.samples[index + 1..].iter().find_map(beyond)?].map(|offset| offset.normalize()))
            };
            let lengths = [100.0, 20.0, 4.0].map(|multiple| multiple * reach);
            let legs = lengths.into_iter().find_map(|length| Some((length, at_distance(length)?)));
            legs.is_some_and(|(length, [back, onward])| (back - onward).norm() * length <= reach)
        };
        let distance = |&index: &usize| (self.samples[index].1 - self.samples[0].1).norm();
        let tips = (1..self.samples.len() - 1).filter(is_tip);
        tips.max_by(|a, b| distance(a).total_cmp(&distance(b))).map(|index| self.samples[index])
    }

    /// A station where it passes within reach of another wire, with both apart before and after.
    pub(super) fn graze(&self, other: &Self, reach: f64) -> Option<Station> {
        let distance = |point: &Vec3, most: f64| {
            other.nearest(point, most, 0.01 * reach).map_or(f64::INFINITY, |(distance, _)| distance)
        };
        let around = |index: usize| [index.saturating_sub(1), (index + 1).min(self.samples.len() - 1)];
        let step = |index: usize| {
            around(index).map(|other| (self.samples[other].1 - self.samples[index].1).norm()).iter().sum::<f64>()
        };
        let distances: Vec<_> =
            (0..self.samples.len()).map(|index| distance(&self.samples[index].1, 0.1 * step(index))).collect();
        let closest = |index: usize| {
            let is_dip =
                distances[index].is_finite() && around(index).iter().all(|&other| distances[other] >= distances[index]);
            if !is_dip || around(index).iter().any(|&other| distances[other] <= reach) {
                return None;
            }
            let ([mut low, mut high], gap) = (around(index).map(|other| self.samples[other].0), |along| {
                distance(&self.course.point(along), step(index))
            });
            for _ in 0..30 {
                let [left, right] = [0.45, 0.55].map(|share| low + share * (high - low));
                if gap(left) < gap(right) { high = right } else { low = left }
            }
            (gap(low) <= reach).then(|| (low, self.course.point(low)))
        };
        let is_close = |index: &usize| distances[*index] <= reach;
        let amid_close_run = || {
            let apart = (0..distances.len()).find(|index| !is_close(index))?;
            let start = (apart..distances.len()).find(is_close)?;
            let end = (start..distances.len()).find(|index| !is_close(index))?;
            Some(self.samples[(start + end - 1) / 2])
        };
        (0..self.samples.len()).find_map(closest).or_else(amid_close_run)
    }

    /// The distance of the nearest station from a point, if it is within reach, and that station.
    fn nearest(&self, point: &Vec3, reach: f64, precision: f64) -> Option<(f64, Station)> {
        let foot = |ends: &[Station]| {
            let (share, distance) = nearest_on([&ends[0].1, &ends[1].1], point);
            if distance > reach + self.slack(ends) {
                return None;
            }
            let (mut direction, mut station) = (ends[1].1 - ends[0].1, ends[usize::from(share > 0.5)]);
            direction.try_normalize_mut(0.0)?;
            if 0.0 < share && share < 1.0 {
                let ahead = |on_wire: &Vec3| (on_wire - point).dot(&direction);
                station = solve(|along| self.course.point(along), [ends[0].0, ends[1].0], precision, ahead);
            }
            Some(((station.1 - point).norm(), station))
        };
        let nearest = self.samples.windows(2).filter_map(foot).min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.filter(|(distance, _)| *distance <= reach)
    }
}

/// A curve that turns straight back is on the segments between its samples, however far they stop short of the turn.
fn reach_hairpins(course: &Course, samples: &mut Vec<Station>, resolution: f64) {
    let mut corner = 1;
    while let Some(&[before, at, after]) = samples.get(corner - 1..corner + 2) {
        let (arriving, leaving) = (at.1 - before.1, after.1 - at.1);
        let is_long = arriving.norm().max(leaving.norm()) > resolution && after.0 - before.0 > 1e-12;
        if is_long && arriving.dot(&leaving) < -0.9 * arriving.norm() * leaving.norm() {
            checkpoint();
            let [first, second] = [before, after].map(|end| 0.5 * (end.0 + at.0)).map(|t| (t, course.point(t)));
            samples.splice(corner..=corner, [first, at, second]);
        } else {
            corner += 1;
        }
    }
}
