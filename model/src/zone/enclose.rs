//! Finds a convex polyhedron about a zone: each side shrinks it in turn, for as long as that helps.

use selvedge_kernel::meter::checkpoint;

use super::rough::Rough;
use super::{Hull, Zone, bounds};

/// The steps that one search may take for each side, and in any case. After them, a hull stays as it is.
const STEPS: [usize; 2] = [30, 20_000];

/// A hull that starts from all of space may only halve in each round.
const MOST_ROUNDS: usize = 100;

struct Search {
    slack: f64,
    steps: usize,
}

/// Whether a box is much smaller than an earlier one in some direction.
fn has_shrunk([low, high]: &[super::Vec3; 2], [from, to]: &[super::Vec3; 2]) -> bool {
    (0..3).any(|i| high[i] - low[i] < 0.9 * (to[i] - from[i]))
}

impl Search {
    fn all(&mut self, factors: &[&Zone], mut hull: Hull) -> Option<Hull> {
        checkpoint();
        let rank = |factor: &&Zone| match factor {
            Zone::Side(side, _) => u8::from(!matches!(side.rough, Rough::Plane(..))),
            Zone::Join(..) => 2,
        };
        let mut factors = factors.to_vec();
        factors.sort_by_key(rank);
        for round in 0..MOST_ROUNDS {
            let before = bounds(hull.points());
            for factor in &factors {
                hull = self.one(factor, hull)?;
            }
            if (self.steps == 0 && round > 0) || !has_shrunk(&bounds(hull.points()), &before) {
                break;
            }
        }
        // Each alternative of a union may be bounded beside the other factors, though their box is not.
        match factors.split_last() {
            Some((Zone::Join(false, alternatives), others))
                if hull.is_open() && self.steps > 0 && !others.is_empty() =>
            {
                self.any(alternatives, others, hull)
            }
            _ => Some(hull),
        }
    }

    fn any(&mut self, alternatives: &[Zone], others: &[&Zone], mut hull: Hull) -> Option<Hull> {
        let (mut found, whole) = (Vec::new(), bounds(hull.points()));
        let mut ends = Vec::new();
        for alternative in alternatives {
            let factors = Vec::from_iter(alternative.factors().iter().chain(others.iter().copied()));
            if let Some(own) = self.all(&factors, hull.clone()) {
                ends = bounds(&[&ends[..], own.points()].concat()).into();
                if (!others.is_empty() && own.is_open()) || (!found.is_empty() && ends == whole) {
                    return Some(hull);
                }
                found.push(own);
            }
        }
        if found.len() < 2 {
            return found.pop();
        }
        hull.clip_to_box(&bounds(&ends)).map(|()| hull)
    }

    fn one(&mut self, zone: &Zone, mut hull: Hull) -> Option<Hull> {
        self.steps = self.steps.saturating_sub(1);
        match zone {
            Zone::Side(side, inside) => side.rough.contract(*inside, &mut hull, self.slack).map(|()| hull),
            Zone::Join(true, factors) => self.all(&Vec::from_iter(factors), hull),
            Zone::Join(false, alternatives) if self.steps == 0 && !alternatives.is_empty() => Some(hull),
            Zone::Join(false, alternatives) => self.any(alternatives, &[], hull),
        }
    }
}

impl Zone {
    /// A hull about its points within another, unless it has none, or only some between planes `slack` apart.
    pub fn enclose(&self, hull: Hull, slack: f64) -> Option<Hull> {
        Search { slack, steps: STEPS[0] * self.size()[0] + STEPS[1] }.all(&Vec::from_iter(self.factors()), hull)
    }

    /// The same zone within a hull, without the alternatives that have no points there.
    #[must_use]
    pub fn pruned(&self, hull: &Hull, slack: f64) -> Self {
        match self {
            Self::Side(..) => self.clone(),
            Self::Join(true, factors) => Self::all(factors.iter().map(|factor| factor.pruned(hull, slack))),
            Self::Join(false, alternatives) => {
                let is_real = |own: &&Self| own.enclose(hull.clone(), slack).is_some();
                Self::join(false, alternatives.iter().filter(is_real).cloned())
            }
        }
    }
}
