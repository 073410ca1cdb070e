//! Edges, vertices and faces in doubles: what meshes and rounded models are both made from.

use selvedge_kernel::arrangement::{HalfArc, Locus};
use selvedge_kernel::attempt;
use selvedge_kernel::meter::{checkpoint, give_up};
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval, Precision};
use selvedge_kernel::polynomial::{Axis, RationalMap};
use slotmap::SecondaryMap;

use crate::boundary::sheet::{Sheet, Singularity};
use crate::boundary::topology::{Brep, CoedgeId, Edge, EdgeId, FaceId, VertexId};
use crate::derive::course::{Stretch, shifted_powers};
use crate::geometry::space::{Bounds, Vec3, nearest_on};
use crate::parallel;

/// Keeps the points of one curve within a quarter of a gibibyte.
pub(crate) const MOST_STATIONS: usize = 8_000_000;

/// A point of a curve, with its parameter.
pub(crate) type Station = (f64, Vec3);

/// The course of an edge. Its parameter is continuous and rising, but has no even speed.
pub(crate) enum Track<'a> {
    Straight([Vec3; 2]),
    /// Each stretch takes one unit of the parameter. Even ones run outwards and odd ones back.
    Curved(Vec<Leg<'a>>),
}

/// Half an arc, in space.
pub(crate) struct Leg<'a> {
    stretch: Stretch,
    map: &'a RationalMap,
    /// The map, expanded exactly about the stretch's end: in its `s` and its rise. A piece of a surface that is far
    /// larger than the piece's own coordinates would lose digits without it.
    local: Option<Box<RationalMap>>,
}

impl<'a> Leg<'a> {
    fn new(sheet: &'a Sheet, arc: usize, stretch: Stretch) -> Self {
        let map = &*sheet.chart.map;
        let locus = &sheet.component_of(arc).locus;
        let end =
            if stretch.branch().is_some() { [stretch.span.at(0.0), stretch.base.to_f64()] } else { stretch.at(0.0) };
        let ends =
            [end, stretch.at(1.0)].map(|at| map.point(Double, &at.map(|parameter| Interval::rounded(parameter, 0.0))));
        let coordinates = ends.iter().flatten().flatten();
        let [size, error] =
            coordinates.fold([0.0; 2], |[size, error], x| [x.mid().abs().max(size), x.radius().max(error)]);
        let local = (error > 1e-13 * size).then(|| {
            let [u, v] = [Axis::U, Axis::V].map(|axis| map.degree(axis));
            let expanded = map.coordinates().each_ref().map(|coordinate| match locus {
                Locus::Curve(_) => {
                    coordinate.reparametrised(&stretch.span.powers(u), &shifted_powers(&stretch.base, v))
                }
                Locus::Vertical(at) => {
                    let at = at.enclose(Bits(0)).to_dyadic().to_rational();
                    coordinate.reparametrised(&shifted_powers(&at, u), &stretch.span.powers(v)).transposed()
                }
            });
            Box::new(RationalMap::new(expanded))
        });
        Self { stretch, map, local }
    }

    fn point(&self, s: f64) -> Vec3 {
        let (map, at) = match &self.local {
            Some(local) => (&**local, [s, self.stretch.rise(s)]),
            None => (self.map, self.stretch.at(s)),
        };
        let [x, y, z, w] = map.homogeneous(Double, &at.map(Interval::exact)).map(Interval::mid);
        Vec3::new(x, y, z) / w
    }
}

fn legs<'a>(brep: &'a Brep, path: &[(usize, HalfArc)]) -> Vec<Leg<'a>> {
    let stretches = path.iter().flat_map(|&(sheet, half)| {
        let sheet = &brep.sheets[sheet].sheet;
        let [first, second] = Stretch::halves(sheet, half.arc()).map(|stretch| Leg::new(sheet, half.arc(), stretch));
        if half.is_forward() { [first, second] } else { [second, first] }
    });
    stretches.collect()
}

/// How much of a polyline lies before each of its points.
pub(crate) fn shares_of_length(points: &[Vec3]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    points.windows(2).for_each(|ends| lengths.push(lengths[lengths.len() - 1] + (ends[1] - ends[0]).norm()));
    let whole = lengths[lengths.len() - 1].max(f64::MIN_POSITIVE);
    lengths.into_iter().map(|length| length / whole).collect()
}

/// The tracks of all edges, and the places of all vertices.
pub(crate) struct Tracks<'a> {
    pub(crate) edges: SecondaryMap<EdgeId, Track<'a>>,
    pub(crate) vertices: SecondaryMap<VertexId, Vec3>,
}

impl<'a> Tracks<'a> {
    pub(crate) fn new(brep: &'a Brep) -> Self {
        let vertices: Vec<_> = brep.vertices.values().collect();
        let positions = parallel::map_small(vertices.len(), |index| vertices[index].position().into());
        let vertices: SecondaryMap<_, Vec3> = brep.vertices.keys().zip(positions).collect();
        let edges: Vec<_> = brep.edges.values().collect();
        let tracks = parallel::map(edges.len(), |index| Track::new(brep, edges[index], |vertex| vertices[vertex]));
        Self { edges: brep.edges.keys().zip(tracks).collect(), vertices }
    }
}

impl<'a> Track<'a> {
    pub(crate) fn new(brep: &'a Brep, edge: &Edge, position: impl Fn(VertexId) -> Vec3) -> Self {
        let straight = edge.path.iter().all(|&(sheet, half)| brep.sheets[sheet].sheet.is_straight(half.arc()));
        if let Some(ends) = edge.ends.filter(|_| straight) {
            return Self::Straight(ends.map(position));
        }
        let track = Self::along(brep, &edge.path);
        let detour = (!edge.detour.is_empty() && track.leaps()).then(|| Self::along(brep, &edge.detour));
        detour.filter(|detour| !detour.leaps()).unwrap_or(track)
    }

    fn along(brep: &'a Brep, path: &[(usize, HalfArc)]) -> Self {
        Self::Curved(legs(brep, path))
    }

    /// Whether a good part of the curve lies between two parameters that doubles can hardly tell apart.
    fn leaps(&self) -> bool {
        let at = |along: f64| (along, self.point(along));
        let stations: Vec<Station> = (0..=2 * self.end() as u32).map(|step| at(f64::from(step) / 2.0)).collect();
        let bounds = Bounds::of_points(&Vec::from_iter(stations.iter().map(|station| station.1)));
        let step = (bounds.diagonal() / 8.0).max(1e-9 * bounds.reach());
        let length = |[start, end]: &[Station; 2]| (end.1 - start.1).norm();
        let mut long: Vec<_> = stations.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        for _ in 0..40 {
            checkpoint();
            // Where rounding errors are longer than a step, every half stays long.
            long.sort_by(|a, b| length(b).total_cmp(&length(a)));
            let halves = long.iter().take(32).flat_map(|&[start, end]| {
                let middle = at(0.5 * (start.0 + end.0));
                [[start, middle], [middle, end]]
            });
            long = halves.filter(|half| length(half) > step).collect();
        }
        !long.is_empty()
    }

    /// The box of a few of its points.
    pub(crate) fn rough_bounds(&self) -> Bounds {
        Bounds::of_points(&[0.0, 0.3, 0.6, 1.0].map(|share| self.point(share * self.end())))
    }

    /// Stations that are spread over the curve in space, and the longest step between them, which only a leap exceeds.
    /// Even steps of the parameter can all fall near a few points.
    pub(crate) fn spread(&self) -> (Vec<Station>, f64) {
        let parameters = (0..=8 * self.end() as u32).map(|step| f64::from(step) / 8.0);
        let bounds = Bounds::of_points(&Vec::from_iter(parameters.clone().map(|along| self.point(along))));
        let step = (bounds.diagonal() / 16.0).max(1e-9 * bounds.reach());
        (follow(|along| self.point(along), parameters, |length, sag, _| length.max(sag) > step), 2.0 * step)
    }

    pub(crate) fn is_straight(&self) -> bool {
        matches!(self, Self::Straight(_))
    }

    /// The parameter runs from 0 to this.
    pub(crate) fn end(&self) -> f64 {
        if let Self::Curved(stretches) = self { stretches.len() as f64 } else { 1.0 }
    }

    pub(crate) fn point(&self, along: f64) -> Vec3 {
        let stretches = match self {
            Self::Straight([start, end]) => return start.lerp(end, along),
            Self::Curved(stretches) => stretches,
        };
        let index = (along as usize).min(stretches.len() - 1);
        let from_end = if index.is_multiple_of(2) { along - index as f64 } else { (index + 1) as f64 - along };
        stretches[index].point(from_end * from_end)
    }
}

/// Samples a curve at some rising parameters and between them, until `is_coarse` passes each segment. That is given
/// the segment's length, its distance from the curve, and the length of its shorter half.
pub(crate) fn follow(
    curve: impl Fn(f64) -> Vec3,
    parameters: impl DoubleEndedIterator<Item = f64>,
    is_coarse: impl Fn(f64, f64, f64) -> bool,
) -> Vec<Station> {
    let at = |along: f64| (along, curve(along));
    let mut pending: Vec<_> = parameters.rev().map(at).collect();
    let mut dense = Vec::from_iter(pending.pop());
    while let Some(&end) = pending.last() {
        let start = dense[dense.len() - 1];
        let middle = at(0.5 * (start.0 + end.0));
        let (sag, length) = (nearest_on([&start.1, &end.1], &middle.1).1, (end.1 - start.1).norm());
        let shorter = (middle.1 - start.1).norm().min((middle.1 - end.1).norm());
        if is_coarse(length, sag, shorter) && end.0 - start.0 > 1e-13 {
            pending.push(middle);
            checkpoint();
        } else {
            dense.extend([middle, end]);
            pending.pop();
        }
        if dense.len() > MOST_STATIONS {
            give_up(format!("an edge needs more than {MOST_STATIONS} points"));
        }
    }
    dense
}

/// The station in a range at which a rising function of the point is within `slack` of zero. Secant steps alternate
/// with halving, which alone is sure to get there.
pub(crate) fn solve(
    curve: impl Fn(f64) -> Vec3,
    range: [f64; 2],
    slack: f64,
    function: impl Fn(&Vec3) -> f64,
) -> Station {
    let ([mut low, mut high], mut last) = (range.map(|along| (along, f64::NAN)), Station::default());
    for step in 0..100 {
        let secant = Some(low.1 / (low.1 - high.1)).filter(|share| step % 3 != 0 && *share > 0.0 && *share < 1.0);
        let along = low.0 + (high.0 - low.0) * secant.unwrap_or(0.5);
        last = (along, curve(along));
        let value = function(&last.1);
        if value.abs() <= slack || along == low.0 || along == high.0 {
            break;
        }
        *(if value > 0.0 { &mut high } else { &mut low }) = (along, value);
    }
    last
}

impl Brep {
    /// For a coedge on a line where its surface meets itself, a first natural coordinate that is on its own sheet.
    pub(crate) fn side_of_fold(&self, id: CoedgeId) -> Option<f64> {
        let (coedge, arc) = (&self.coedges[id], self.coedges[id].half.arc());
        let sheet =
            &self.charted(&self.faces[coedge.face]).filter(|charted| charted.sheet.chart.shape().is_some())?.sheet;
        (sheet.singularity(arc) == Some(Singularity::Fold)).then(|| match &sheet.component_of(arc).locus {
            Locus::Vertical(u) => u.enclose(Double).mid(),
            Locus::Curve(_) => sheet.chart.twist.angle(0, sheet.arrangement.sample(arc, 0).enclose(Double).mid()),
        })
    }

    /// For a coedge of a surface about an axis: shares of its length, each with the angle there. The angles come from
    /// the exact chart, so they also tell the sides of a cone that is too flat for doubles.
    pub(crate) fn angles_along(&self, id: CoedgeId) -> Vec<[f64; 2]> {
        let index = self.faces[self.coedges[id].face].sheet();
        let path: Vec<_> = self.halves_of(id).into_iter().map(|half| (index, half)).collect();
        let (legs, twist) = (legs(self, &path), self.sheets[index].sheet.chart.twist);
        let stations = legs.iter().enumerate().flat_map(|(number, leg)| {
            let shares = (0..=16).map(move |step| f64::from(if number % 2 == 0 { step } else { 16 - step }) / 16.0);
            shares.map(move |s| (leg.point(s * s), twist.angle(0, leg.stretch.at(s * s)[0])))
        });
        let (points, angles): (Vec<_>, Vec<_>) = stations.unzip();
        shares_of_length(&points).into_iter().zip(angles).map(Into::into).collect()
    }

    /// Whether a face holds a point that is on its surface but for rounding. `None` on the face's boundary, and at a
    /// seam or a singular point of its chart.
    pub(crate) fn holds(&self, face: FaceId, point: &Vec3) -> Option<bool> {
        attempt!(|p| self.face_holds(p, face, &[0, 1, 2].map(|i| p.exact(point[i]))))
    }
}
