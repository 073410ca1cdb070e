//! The rule at a point that is clear of the vertices.

use selvedge_model::csg::{Rule, Term, Vicinity};
use smallvec::SmallVec;

use super::Atlas;
use super::seam::Wedge;
use crate::Vec3;

/// A wall, and whether its inside is meant.
type Side = (usize, bool);

fn not((wall, is_inside): Side) -> Side {
    (wall, !is_inside)
}

/// Adds a weight for where all of some sides hold. There is no room for it beyond 128 walls.
fn add(rule: &mut Rule, weight: i32, sides: &[Side]) -> Option<()> {
    let mut term = Term { walls: 0, inside: 0, weight };
    for &(wall, is_inside) in sides {
        let place = rule.walls.iter().position(|&own| own as usize == wall).unwrap_or(rule.walls.len());
        rule.walls.extend((place == rule.walls.len()).then_some(wall as u32));
        let bit = 1u128.checked_shl(place as u32)?;
        if term.walls & bit != 0 && (term.inside & bit != 0) != is_inside {
            return Some(());
        }
        (term.walls, term.inside) = (term.walls | bit, term.inside | if is_inside { bit } else { 0 });
    }
    rule.terms.push(term);
    Some(())
}

impl Atlas {
    /// The side of a region's wall that has the material.
    fn material(&self, region: usize) -> Side {
        (self.walls[region], self.regions[region].outward)
    }

    pub(super) fn traces_near(&self, centre: &Vec3, radius: f64) -> SmallVec<[usize; 4]> {
        self.boxes[1].near(centre, radius).filter(|&trace| self.traces[trace].is_near(centre, radius)).collect()
    }

    /// The regions that meet a ball and that none of the traces in it belongs to.
    pub(super) fn regions_across(&self, centre: &Vec3, radius: f64, traces: &[usize]) -> SmallVec<[usize; 4]> {
        let is_across = |&region: &usize| {
            let own = &self.regions[region];
            own.form.is_near(centre, radius)
                && !traces.iter().any(|&trace| self.seams[trace].regions.contains(&region))
                && own.holds(&self.traces, &own.form.foot(centre))
        };
        self.boxes[0].near(centre, radius).filter(is_across).collect()
    }

    /// A large ball has a rule only if it meets one face at most, and no edge.
    pub(super) fn wide_vicinity(&self, centre: &Vec3, radius: f64) -> Vicinity {
        let is_bent = |region: usize| {
            let form = &self.regions[region].form;
            radius > 0.1 * form.tightest(centre) && form.is_near(centre, radius)
        };
        let is_cut = |trace: usize| self.traces[trace].may_be_near(centre, 2.0 * radius);
        if self.boxes[1].near(centre, 2.0 * radius).any(is_cut) || self.boxes[0].near(centre, radius).any(is_bent) {
            return Vicinity::Unknown;
        }
        let mut rule = Rule::default();
        match self.regions_across(centre, radius, &[])[..] {
            [] => Vicinity::Clear,
            [only] => add(&mut rule, 1, &[self.material(only)]).map_or(Vicinity::Unknown, |()| Vicinity::Ruled(rule)),
            _ => Vicinity::Unknown,
        }
    }

    fn add_wedge(&self, rule: &mut Rule, trace: usize) -> Option<()> {
        let [left, right] = self.seams[trace].regions.map(|region| self.material(region));
        match self.seams[trace].wedge {
            Wedge::Convex => add(rule, 1, &[left, right]),
            Wedge::Concave => add(rule, 1, &[left]).and(add(rule, 1, &[not(left), right])),
            Wedge::Smooth { separator, is_left_inside } => add(rule, 1, &[(separator, is_left_inside), left]).and(add(
                rule,
                1,
                &[(separator, !is_left_inside), right],
            )),
            Wedge::Knife { separator, is_inside } => add(rule, 1, &[(separator, is_inside), left, right]).and(add(
                rule,
                -1,
                &[(separator, is_inside), not(left), not(right)],
            )),
            Wedge::Creased { separator, is_inside, side, is_filled, is_convex } => {
                let ([own, other], near) =
                    (if side == 0 { [left, right] } else { [right, left] }, (separator, is_inside));
                // Where the other wall does not settle the matter, this one does.
                let open = if is_convex { other } else { not(other) };
                add(rule, i32::from(!is_convex), &[other])?;
                add(rule, 1, &[open, near, own]).and(add(rule, i32::from(is_filled), &[open, not(near)]))
            }
        }
    }

    /// How many times too often some traces at a point count one region of theirs: once for a narrow strip between two.
    fn excess(&self, region: usize, traces: &[usize], centre: &Vec3) -> i32 {
        let own = &self.regions[region];
        let sides = traces
            .iter()
            .flat_map(|&trace| [0, 1].map(|side| (trace, side)))
            .filter(|&(trace, side)| self.seams[trace].regions[side] == region);
        let sides = SmallVec::<[_; 4]>::from_iter(sides);
        if sides.len() < 2 || own.form.crease(centre, self.traces[sides[0].0].play()).is_some() {
            return 0;
        }
        let inward = |&(trace, side): &(usize, usize)| {
            own.beside(&self.traces[trace], [*centre, self.traces[trace].heading(centre)], side == 0, 30.0)
        };
        let (foot, point) = (own.form.foot(centre), inward(&sides[0]));
        sides.iter().filter(|side| (inward(side) - foot).dot(&(point - foot)) > 0.0).count() as i32
            - i32::from(own.holds(&self.traces, &point))
    }

    fn rule(&self, centre: &Vec3, radius: f64, traces: &[usize], regions: &[usize]) -> Option<Rule> {
        let mut rule = Rule::default();
        traces.iter().try_for_each(|&trace| self.add_wedge(&mut rule, trace))?;
        regions.iter().try_for_each(|&region| add(&mut rule, 1, &[self.material(region)]))?;
        if traces.len() + regions.len() == 1
            && !traces.iter().any(|&trace| matches!(self.seams[trace].wedge, Wedge::Knife { .. }))
        {
            return Some(rule);
        }
        let mut beside = SmallVec::<[usize; 8]>::from_iter(traces.iter().flat_map(|&trace| self.seams[trace].regions));
        beside.sort_unstable();
        beside.dedup();
        beside
            .iter()
            .try_for_each(|&region| add(&mut rule, -self.excess(region, traces, centre), &[self.material(region)]))?;
        // The sheets tell the winding number but for a constant, which a ray that leaves them all gives.
        let reach = 2.0 * traces.iter().map(|&trace| self.traces[trace].slack).fold(radius, f64::max) + 4.0 * radius;
        let (winding, direction) = self.winding(centre, &rule.walls, reach)?;
        let is_inside = |&wall: &u32| self.forms[wall as usize].is_entered(centre, &direction, reach);
        let inside = rule.walls.iter().rev().fold(0, |bits, wall| bits << 1 | u128::from(is_inside(wall)));
        let weight = winding - rule.sum(inside);
        add(&mut rule, weight, &[]).map(|()| rule)
    }

    pub(super) fn sheets(&self, centre: &Vec3, radius: f64) -> Vicinity {
        let traces = self.traces_near(centre, radius);
        // Whatever passes between the point and a trace counts too.
        let slack = traces.iter().map(|&trace| self.traces[trace].slack).fold(0.0, f64::max);
        let regions = self.regions_across(centre, radius + 2.0 * slack, &traces);
        if traces.is_empty() && regions.is_empty() {
            return Vicinity::Clear;
        }
        self.rule(centre, radius, &traces, &regions).map_or(Vicinity::Unknown, Vicinity::Ruled)
    }
}
