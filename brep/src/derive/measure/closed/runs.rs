//! A face's boundary as runs: the longest walks that follow one curve of its chart one way round.

use rug::Integer;
use selvedge_kernel::arrangement::{Arc, HalfArc, Locus};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Axis, Poly2};
use smallvec::SmallVec;

use super::known::{Known, Triple};
use crate::boundary::sheet::Sheet;
use crate::boundary::topology::Face;
use crate::derive::measure::real::Real;

pub(super) struct Run<'a> {
    /// The curve, unless it is a line of constant `u` or one of a pair of lines.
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

/// What the half-arcs of one run have in common.
#[derive(Clone, Copy, PartialEq)]
enum Course {
    /// Along one arc of a conic that is two lines. A walk may turn from one into the other.
    Line(HalfArc),
    /// Along a component, in the direction of [`Run::ends`] or against it.
    Along { component: usize, is_onward: bool },
}

/// The coefficients of `u²`, `u v`, `v²`, `u`, `v` and 1, if a curve has no other terms.
pub(super) fn conic_terms(curve: &Poly2) -> Option<[&Integer; 6]> {
    let is_conic = curve.rows().iter().enumerate().all(|(v, row)| v + row.coefficients().len() <= 3);
    is_conic.then(|| [[2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]].map(|[u, v]| curve.row(v).coefficient(u)))
}

fn is_two_lines(curve: &Poly2) -> bool {
    conic_terms(curve).filter(|_| !curve.is_linear()).is_some_and(|[a, b, c, d, e, f]| {
        let discriminant = Integer::from(a * c) * 4u32 - b * b;
        !discriminant.is_positive() && discriminant * f + (Integer::from(b * d) - a * e) * e == Integer::from(c * d) * d
    })
}

/// `None` if a curve has too high a degree for a conic, or a run ends at the chart's infinity.
pub(super) fn runs<'a>(sheet: &'a Sheet, face: &Face) -> Option<Vec<Run<'a>>> {
    let curve_of = |half: HalfArc| match &sheet.component_of(half.arc()).locus {
        Locus::Vertical(_) => None,
        Locus::Curve(curve) => Some(&**curve.polynomial()),
    };
    let course = |&half: &HalfArc| {
        let Arc { component, branch, .. } = sheet.arrangement.arcs[half.arc()];
        match curve_of(half) {
            Some(curve) if curve.degree(Axis::U).max(curve.degree(Axis::V)) > 2 => None,
            Some(curve) if sheet.chart.shape().is_none() && is_two_lines(curve) => Some(Course::Line(half)),
            Some(_) => Some(Course::Along { component, is_onward: half.is_forward() == (branch.root == 0) }),
            None => Some(Course::Along { component, is_onward: half.is_forward() }),
        }
    };
    let mut runs = Vec::new();
    for halves in face.own_loops().map(|walk| &walk.halves) {
        let courses: SmallVec<[_; 8]> = halves.iter().map(course).collect::<Option<_>>()?;
        let mut starts = (0..halves.len()).filter(|&i| courses[(i + halves.len() - 1) % halves.len()] != courses[i]);
        let first = starts.next().unwrap_or(0);
        let mut start = first;
        for end in starts.chain([first]) {
            let (curve, is_onward) = match courses[start] {
                Course::Line(_) => (None, true),
                Course::Along { is_onward, .. } => (curve_of(halves[start]), is_onward),
            };
            let vertices = [start, end].map(|index| sheet.start(halves[index]));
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
