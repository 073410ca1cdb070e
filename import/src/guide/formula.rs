//! Finds a short formula in the sides of some walls that agrees with some samples.

use selvedge_model::csg::{Rule, Term};

use crate::Vec3;

/// A formula with more terms is given up.
const MOST_TERMS: usize = 4096;

/// Whether the points with some sides are material.
pub(super) struct Sample {
    /// Where they are, from the vertex.
    pub(super) direction: Vec3,
    pub(super) inside: u128,
    /// The walls whose side matters.
    pub(super) known: u128,
    pub(super) is_material: bool,
    /// Whether there are such points for certain. The others are the slivers that rounding may open along an edge.
    pub(super) is_firm: bool,
    /// Whether it is clear of the edges. Beside several that doubles cannot tell apart, it may be mistaken.
    pub(super) is_clear: bool,
}

/// Adds the terms for the samples that have some sides. A wall that settles one of its sides is asked first, so that a
/// convex or a concave corner stays that even where its walls miss each other.
fn split(samples: &[&Sample], count: usize, taken: Term, rule: &mut Rule) -> Option<()> {
    let material = samples.iter().filter(|sample| sample.is_material).count();
    if material == 0 || material == samples.len() {
        rule.terms.extend((material > 0).then_some(taken));
        return (rule.terms.len() <= MOST_TERMS).then_some(());
    }
    let side = |bit: u128, inside: u128| {
        samples.iter().copied().filter(move |own| own.known & bit == 0 || own.inside & bit == inside)
    };
    let merit = |bit: u128| {
        let counts = [0, bit].map(|inside| {
            side(bit, inside).fold([0; 2], |[out, within], own| {
                [out + usize::from(!own.is_material), within + usize::from(own.is_material)]
            })
        });
        let settled = counts.iter().filter(|own| own.contains(&0)).map(|own| own[0] + own[1]).sum::<usize>();
        let mixture = counts.iter().map(|&[a, b]| 1000 * a * b / (a + b).max(1)).sum::<usize>();
        counts.iter().all(|own| own[0] + own[1] > 0).then_some((std::cmp::Reverse(settled), mixture, bit))
    };
    let (.., bit) = (0..count).map(|wall| 1 << wall).filter(|bit| taken.walls & bit == 0).filter_map(merit).min()?;
    [0, bit].into_iter().try_for_each(|inside| {
        split(
            &Vec::from_iter(side(bit, inside)),
            count,
            Term { walls: taken.walls | bit, inside: taken.inside | inside, ..taken },
            rule,
        )
    })
}

/// The rule for some samples, unless there are none or two firm ones contradict each other.
pub(super) fn fit(walls: &[usize], samples: &[&Sample]) -> Option<Rule> {
    let mut kept = Vec::from_iter(samples.iter().copied().filter(|sample| sample.is_firm));
    for sample in samples.iter().filter(|sample| !sample.is_firm) {
        let contradicts = |other: &&Sample| {
            other.is_material != sample.is_material && (other.inside ^ sample.inside) & other.known & sample.known == 0
        };
        kept.extend((!kept.iter().any(contradicts)).then_some(*sample));
    }
    kept.sort_by_key(|sample| (sample.inside, sample.known, sample.is_material));
    kept.dedup_by_key(|sample| (sample.inside, sample.known, sample.is_material));
    let mut rule = Rule { walls: walls.iter().map(|&wall| wall as u32).collect(), ..Rule::default() };
    (!kept.is_empty()).then(|| split(&kept, walls.len(), Term { walls: 0, inside: 0, weight: 1 }, &mut rule))??;
    Some(rule)
}
