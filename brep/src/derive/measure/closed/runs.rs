//! A face's boundary as runs: the longest walks that follow one curve of its chart one way round.

use selvedge_kernel::arrangement::{HalfArc, Locus};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Axis, Poly2};

use super::known::{Known, Triple};
use crate::boundary::sheet::Sheet;
use crate::boundary::topology::Face;
use crate::derive::measure::real::Real;

pub(super) struct Run<'a> {
    /// The curve, unless it is a line of constant `u`.
    pub(super) curve: Option<&'a Poly2>,
    /// Its ends, unless it is closed. They are in the order of rising `u`, or anticlockwise on a closed conic.
    ends: Option<[&'a Point; 2]>,
    /// 1 if the face is on the left of that direction, and otherwise -1.
    pub(super) sign: f64,
}

impl Run<'_> {
    /// The images of its ends under a map from the chart.
    pub(super) fn ends<T: Real>(&self, map: impl Fn([Known<T>; 2]) -> Triple<T>) -> Option<[Triple<T>; 2]> {
        self.ends.map(|ends| ends.map(|end| map(Known::of_point(end))))
    }
}

/// `None` if a curve has too high a degree for a conic, or a run ends at the chart's infinity.
pub(super) fn runs<'a>(sheet: &'a Sheet, face: &Face) -> Option<Vec<Run<'a>>> {
    let course = |half: HalfArc| {
        let arc = &sheet.arrangement.arcs[half.arc()];
        let is_upper = sheet.component_of(half.arc()).parameter() == Axis::U && arc.branch.root > 0;
        (arc.component, half.is_forward() != is_upper)
    };
    let mut runs = Vec::new();
    for halves in face.loops.iter().map(|walk| &walk.halves) {
        let before = |index: usize| halves[(index + halves.len() - 1) % halves.len()];
        let mut starts = (0..halves.len()).filter(|&index| course(before(index)) != course(halves[index]));
        let first = starts.next().unwrap_or(0);
        let mut start = first;
        for end in starts.chain([first]) {
            let curve = match &sheet.component_of(halves[start].arc()).locus {
                Locus::Vertical(_) => None,
                Locus::Curve(curve) => Some(&**curve.polynomial()),
            };
            if curve.is_some_and(|curve| curve.degree(Axis::U).max(curve.degree(Axis::V)) > 2) {
                return None;
            }
            let (is_onward, vertices) = (course(halves[start]).1, [start, end].map(|index| sheet.start(halves[index])));
            let ends = match vertices.map(|vertex| sheet.arrangement.vertices[vertex].place.point()) {
                _ if vertices[0] == vertices[1] => None,
                [from, to] => Some(if is_onward { [from?, to?] } else { [to?, from?] }),
            };
            runs.push(Run { curve, ends, sign: if is_onward { 1.0 } else { -1.0 } });
            start = end;
        }
    }
    Some(runs)
}
