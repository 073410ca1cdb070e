//! Finds the strands that are copies of one curve.
//!
//! Copies have the same ends and name each other's surfaces, but so do the four edges of two crossed rods. An inner
//! point tells them apart: it is on the other surface by construction, so on exactly one branch of the curves there
//! that name its own surface, and excluding the rest proves which.

use std::array::from_fn;
use std::collections::HashMap;

use petgraph::unionfind::UnionFind;
use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Precision, Sign};
use smallvec::SmallVec;

use super::strands::Strand;
use crate::boundary::sheet::{Sheet, Singularity, is_folded};
use crate::parallel;

/// The copies of one curve, each with whether it runs the same way as the first.
pub(crate) type Segment = SmallVec<[(usize, bool); 2]>;

pub(super) fn segments(sheets: &[Sheet], strands: &[Strand]) -> Vec<Segment> {
    let unordered = |strand: &Strand| strand.ends.map(|[a, b]| [a.min(b), a.max(b)]);
    let named = |strand: &Strand| {
        let sheet = &sheets[strand.sheet];
        let own = is_fold(sheet, strand).then_some(sheet.surface);
        sheet.surfaces_on(sheet.component_of(strand.halves[0].arc())).chain(own).collect::<SmallVec<[_; 2]>>()
    };
    let mut index: HashMap<_, SmallVec<[usize; 1]>> = HashMap::with_capacity(strands.len());
    for (number, strand) in strands.iter().enumerate() {
        for other in named(strand) {
            index.entry((unordered(strand), sheets[strand.sheet].surface, other)).or_default().push(number);
        }
    }
    let matches = parallel::map_small(strands.len(), |number| {
        let (strand, names) = (&strands[number], named(&strands[number]));
        let lists =
            names.iter().filter_map(|&other| index.get(&(unordered(strand), other, sheets[strand.sheet].surface)));
        let by_sheet = lists.flat_map(|list| list.chunk_by(|&a, &b| strands[a].sheet == strands[b].sheet));
        let copies = by_sheet.filter_map(|candidates| find_copy(sheets, strands, number, candidates, names.len() == 1));
        copies.map(|copy| (number, copy)).collect::<SmallVec<[_; 1]>>()
    });

    // Element 2 i is strand i, and element 2 i + 1 is the same strand reversed.
    let mut same = UnionFind::new(2 * strands.len());
    for (strand, (copy, aligned)) in matches.into_iter().flatten() {
        for reversed in [0, 1] {
            same.union(2 * strand + reversed, 2 * copy + (reversed ^ usize::from(!aligned)));
        }
    }
    let (mut segments, mut classes) = (Vec::<Segment>::new(), vec![None; 2 * strands.len()]);
    for strand in 0..strands.len() {
        let [forward, backward] = [0, 1].map(|reversed| same.find_mut(2 * strand + reversed));
        if classes[forward].is_none() {
            (classes[backward], classes[forward]) = (Some((segments.len(), false)), Some((segments.len(), true)));
            segments.push(Segment::new());
        }
        classes[forward].inspect(|&(segment, aligned)| segments[segment].push((strand, aligned)));
    }
    segments
}

fn is_fold(sheet: &Sheet, strand: &Strand) -> bool {
    sheet.singularity(strand.halves[0].arc()) == Some(Singularity::Fold)
}

/// The copy of a strand among candidates from one sheet, and whether it runs the same way.
///
/// Each pair of sheets is searched in one direction: into the one that is easier to search.
fn find_copy(
    sheets: &[Sheet],
    strands: &[Strand],
    number: usize,
    candidates: &[usize],
    only_name: bool,
) -> Option<(usize, bool)> {
    let (strand, target) = (&strands[number], strands[candidates[0]].sheet);
    let (from, into) = (&sheets[strand.sheet], &sheets[target]);
    let by_ends = |&copy: &usize| (copy, strands[copy].ends == strand.ends);
    let on_fold = |copy: &&usize| **copy != number && is_fold(into, &strands[**copy]);
    if from.is_straight(strand.halves[0].arc()) {
        // Two straight lines with the same ends are one.
        if let Some(copy) = candidates.iter().find(on_fold) {
            return Some(by_ends(copy));
        }
    }
    let cost = |index: usize| (is_folded(&sheets[index].chart), sheets[index].arrangement.components.len(), index);
    if !is_fold(from, strand) && cost(target) > cost(strand.sheet) {
        return None;
    }
    let half = strand.halves[0];
    let bounds_one_face = (from.facing(half) == Sign::Zero) != (from.facing(half.twin()) == Sign::Zero);
    let forced = (only_name && bounds_one_face && from.chart.domain.is_none() && into.chart.domain.is_none())
        || (from.chart.shape().is_none() && into.chart.shape().is_none());
    if let ([copy], true) = (candidates, forced && strand.ends.is_some_and(|[start, end]| start != end)) {
        return Some(by_ends(copy));
    }
    if strand.sheet == target {
        return None;
    }
    certify_somewhere!(|draw| from.arrangement.sample(half.arc(), draw), |p, parameter| {
        let at = from.arrangement.point_at(p, half.arc(), &parameter.enclose(p))?;
        let Some(there) = into.chart.invert(p, &from.chart.map.point(p, &at)?)? else { return Some(None) };
        let names_source = |&component: &usize| {
            into.surfaces_on(&into.arrangement.components[component]).any(|surface| surface == from.surface)
        };
        let place =
            into.arrangement.branch_through(p, (0..into.arrangement.components.len()).filter(names_source), &there)?;
        for (&copy, other) in
            candidates.iter().flat_map(|copy| strands[*copy].halves.iter().map(move |&other| (copy, other)))
        {
            let arc = into.arrangement.arcs[other.arc()];
            if (arc.component, arc.branch) == place && into.arrangement.spans(p, other.arc(), &there)? {
                let sign = dot(&tangent(p, from, half, &at)?, &tangent(p, into, other, &there)?).sign()?;
                return Some(Some((copy, sign == Sign::Positive)));
            }
        }
        Some(None)
    })
}

/// The direction of a half-arc in space, at one of its inner points.
fn tangent<P: Precision>(p: P, sheet: &Sheet, half: HalfArc, at: &[P::Real; 2]) -> Option<[P::Real; 3]> {
    let ([du, dv], [by_u, by_v]) = (sheet.arrangement.direction(p, half.arc(), at)?, sheet.chart.map.tangents(p, at));
    let sign = if half.is_forward() { 1.0 } else { -1.0 };
    Some(from_fn(|i| by_u[i].mul(&du).add(&by_v[i].mul(&dv)).scale(sign)))
}
