//! Component splitting: cuts the rectangle along lines of constant `u` or `v`, until each region holds one arc.
//!
//! Each loop is cut first. A region with two points on its boundary then has exactly one arc, so tracing cannot jump to
//! another. Around a singular point no cut achieves that, and it gets a small rectangle of its own. Regions shrink by a
//! fixed share at least, and one that is too small ends the attempt.

use super::loops::OFFSET;
use super::projection::Eigenpair;
use super::singular::STAR;
use super::{NEAR, Scalar, Tracer, Vector, separation};

/// Below this size, arcs that only cross in the image are told apart by their lifts.
const SMALL: f64 = 0.03;
/// Doubles do not tell eigenvalues apart that are closer than this.
const FINEST: f64 = 1e-6;

/// A point of the curve on a cut.
#[derive(Clone)]
pub(super) struct Crossing {
    pub pair: Eigenpair,
    /// The coordinate that is constant along the cut.
    pub axis: usize,
    /// A number that no other crossing has.
    pub name: usize,
}

#[derive(Clone)]
pub(super) struct Region {
    pub sides: [[f64; 2]; 2],
    crossings: Vec<Crossing>,
}

/// A part of the curve, with the crossing at each end that is not a singular point.
pub(super) struct Arc {
    pub ends: [Option<usize>; 2],
    pub points: Vec<Vector>,
}

impl Region {
    fn width(&self, axis: usize) -> f64 {
        self.sides[axis][1] - self.sides[axis][0]
    }

    fn size(&self) -> f64 {
        self.width(0).max(self.width(1))
    }

    fn spans(&self, axis: usize, value: f64, margin: f64) -> bool {
        self.sides[axis][0] + margin < value && value < self.sides[axis][1] - margin
    }

    pub fn holds(&self, place: [f64; 2]) -> bool {
        (0..2).all(|axis| self.spans(axis, place[axis], 0.0))
    }

    /// Cuts of the longer side: one that runs between two crossings, if that is not too near an end, and then plain ones.
    fn guided_cuts(&self) -> (usize, Vec<f64>) {
        let axis = usize::from(self.width(1) > self.width(0));
        let share = |crossing: &Crossing| (crossing.pair.place()[axis] - self.sides[axis][0]) / self.width(axis);
        let mut shares: Vec<_> = self.crossings.iter().map(share).collect();
        shares.sort_by(f64::total_cmp);
        let between = shares.windows(2).skip(1).step_by(2).map(|pair| 0.53 * pair[0] + 0.47 * pair[1]);
        let best =
            between.filter(|x| (0.25..0.75).contains(x)).min_by(|a, b| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()));
        (axis, best.into_iter().chain([0.487, 0.561]).map(|x| self.sides[axis][0] + x * self.width(axis)).collect())
    }
}

impl Tracer<'_> {
    /// The curve's points on a segment, unless doubles leave it unclear how many there are.
    fn crossings(&mut self, axis: usize, value: f64, [low, high]: [f64; 2]) -> Option<Vec<Crossing>> {
        let mut rough = self.eigenvalues(1 - axis, value)?;
        rough.retain(|x| x.im.abs() < FINEST && (low - FINEST..high + FINEST).contains(&x.re));
        let mut found: Vec<Crossing> = Vec::new();
        for x in &rough {
            let at = [0, 1].map(|i| Scalar::from(if i == axis { value } else { x.re }));
            let pair = self.iterate(at, 1 - axis, None)??;
            let own = pair.place()[1 - axis];
            let is_alone = rough.iter().filter(|other| (other.re - own).abs() < FINEST).count() == 1;
            if !is_alone || (x.re - own).abs() > FINEST || (own - low).abs().min((own - high).abs()) < 1e-9 {
                return None;
            }
            if low < own && own < high && !self.is_extraneous(&pair) {
                self.crossings += 1;
                found.push(Crossing { pair, axis, name: self.crossings });
            }
        }
        Some(found)
    }

    /// The two halves, by the first cut that is clear.
    fn cut(&mut self, region: &Region, axis: usize, values: &[f64]) -> Option<[Region; 2]> {
        let (value, new) =
            values.iter().find_map(|&value| Some((value, self.crossings(axis, value, region.sides[1 - axis])?)))?;
        Some([0, 1].map(|half| {
            let mut own = region.clone();
            own.sides[axis][1 - half] = value;
            own.crossings.retain(|crossing| usize::from(crossing.pair.place()[axis] > value) == half);
            own.crossings.extend(new.iter().cloned());
            own
        }))
    }

    /// The arcs of a small region, if its crossings fall into pairs whose lifts are far from all the others.
    fn sheets<'a>(&self, region: &'a Region) -> Option<Vec<[&'a Crossing; 2]>> {
        let lifts: Vec<_> = region.crossings.iter().map(|crossing| self.projection.lift(&crossing.pair)).collect();
        let mut sheets = Vec::new();
        for (i, lift) in lifts.iter().enumerate() {
            let mut gaps: Vec<_> = lifts.iter().map(|other| separation(lift, other)).zip(0..).collect();
            gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [_, (near, j), (far, _), ..] = gaps[..] else { return None };
            (far > 4.0 * (near + region.size())).then_some(())?;
            sheets.extend((i < j).then_some([i, j].map(|k| &region.crossings[k])));
        }
        (2 * sheets.len() == lifts.len()).then_some(sheets)
    }

    /// The straight arcs from a singular point to the sides of its rectangle. None of them may cross a wall.
    fn star(&mut self, region: &Region, centre: &Vector) -> Option<Vec<Arc>> {
        let near = region.crossings.iter().filter_map(|own| Some((own, self.projection.real_lift(&own.pair, NEAR)?)));
        let ray = |(crossing, point): (&Crossing, Vector)| {
            let (point, _) = self.polished(point, None)?;
            let length = (&point - centre).norm();
            (length < 0.05 && (centre.amax() - 1.0).abs() > length)
                .then(|| Arc { ends: [None, Some(crossing.name)], points: vec![centre.clone(), point] })
        };
        near.map(ray).collect::<Option<_>>().filter(|_| (centre.amax() - 1.0).abs() > FINEST)
    }

    /// Looks for a singular point that would explain a failure. There is no answer either way.
    fn blame<T>(&mut self, region: &Region) -> Option<T> {
        for crossing in &region.crossings {
            self.projection.real_lift(&crossing.pair, NEAR).and_then(|point| self.suspect(point));
        }
        None
    }

    /// All the arcs. It stops as soon as it finds a new singular point.
    pub(super) fn split(&mut self, marks: &[[f64; 2]]) -> Option<Vec<Arc>> {
        let sides = self.projection.reach.map(|reach| [-reach, reach]);
        let walls = [0, 1, 2, 3].map(|wall| self.crossings(wall / 2, sides[wall / 2][wall % 2], sides[1 - wall / 2]));
        let crossings = walls.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let stars: Vec<_> = self.singular.iter().map(|point| (self.projection.image(point), point.clone())).collect();
        let (mut pending, mut arcs) = (vec![Region { sides, crossings }], Vec::new());
        while let Some(region) = pending.pop() {
            let own: Vec<_> = stars.iter().filter(|(image, _)| region.holds(*image)).collect();
            let is_clear = |&(axis, value): &(usize, f64)| {
                region.spans(axis, value, FINEST)
                    && own.iter().all(|(image, _)| (image[axis] - value).abs() > STAR[axis] - FINEST)
            };
            let edges = own.iter().flat_map(|(image, _)| {
                [0, 1].into_iter().flat_map(|axis| [-1.0, 1.0].map(|side| (axis, image[axis] + side * STAR[axis])))
            });
            let mark = marks.iter().find(|&&mark| region.holds(mark) && region.spans(0, mark[0], 6.0 * OFFSET));
            let is_far = |crossing: &Crossing| self.projection.real_lift(&crossing.pair, 2.0 * NEAR).is_none();
            let (axis, values) = match (edges.into_iter().find(is_clear), &own[..], mark, &region.crossings[..]) {
                (Some((axis, value)), ..) => (axis, vec![value]),
                (_, [(_, centre)], ..) => {
                    arcs.extend(self.star(&region, centre)?);
                    continue;
                }
                (_, [_, ..], ..) => return None,
                (_, _, Some([u, _]), _) => (0, vec![*u, u + OFFSET]),
                (.., []) => continue,
                (.., all) if all.len() % 2 == 1 => return None,
                (.., all) if region.size() < SMALL / 4.0 && all.iter().all(is_far) => continue,
                (.., [from, to]) => {
                    arcs.push(self.follow(&region, from, to)?);
                    continue;
                }
                _ if region.size() < 10.0 * FINEST => return None,
                _ => {
                    let sheets = (region.size() < SMALL).then(|| self.sheets(&region)).flatten();
                    if let Some(sheets) = sheets {
                        for [from, to] in sheets {
                            arcs.push(self.follow(&region, from, to)?);
                        }
                        continue;
                    }
                    region.guided_cuts()
                }
            };
            let halves = self.cut(&region, axis, &values).or_else(|| self.blame(&region))?;
            for half in halves {
                if half.crossings.len() > 2 && half.size() < 2.0 * STAR[0] && region.size() >= 2.0 * STAR[0] {
                    let point = self.projection.real_lift(&half.crossings[0].pair, 2.0 * NEAR);
                    point.map_or(Some(false), |point| self.suspect(point))?;
                }
                pending.push(half);
            }
            (self.singular.len() == stars.len()).then_some(())?;
        }
        Some(arcs)
    }
}
