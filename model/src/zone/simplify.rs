//! Takes out of a formula the sides that make no difference, in some place or beside the other sides.

use std::cmp::Ordering;

use super::{Side, Vec3, Zone};

/// The most sides that are remembered as known. Each further side is compared with all of them.
const MOST_KNOWN: usize = 256;

/// Whether a point is on one side of a surface, if that follows from its being on one side of another.
fn follows((side, inside): (&Side, bool), (known, is_within): (&Side, bool)) -> Option<bool> {
    let order = known.compare(side)?;
    (order != if is_within { Ordering::Greater } else { Ordering::Less }).then_some(is_within == inside)
}

impl Zone {
    /// A zone that has the same points within the hull of some. A plane that cuts no more than `slack` off that is dropped.
    #[must_use]
    pub fn within(&self, points: &[Vec3], slack: f64) -> Self {
        self.reduced(points, slack, &mut Vec::new())
    }

    /// The same, for the points that are in another zone too.
    #[must_use]
    pub fn given(&self, other: &Self, points: &[Vec3], slack: f64) -> Self {
        let sides = other.factors().iter().filter_map(|factor| match factor {
            Self::Side(side, inside) => Some((&**side, *inside)),
            Self::Join(..) => None,
        });
        self.reduced(points, slack, &mut sides.take(MOST_KNOWN).collect())
    }

    fn reduced<'a>(&'a self, points: &[Vec3], slack: f64, known: &mut Vec<(&'a Side, bool)>) -> Self {
        let (is_all, operands) = match self {
            Self::Side(side, inside) => {
                let value = known.iter().find_map(|&known| follows((side, *inside), known));
                let value = value.or_else(|| Some(side.rough.holds(points, slack)? == *inside));
                return value.map_or_else(|| self.clone(), Self::constant);
            }
            Self::Join(is_all, operands) => (*is_all, operands),
        };
        let (start, mut kept) = (known.len(), Vec::<Self>::new());
        let (sides, joins): (Vec<_>, Vec<_>) = operands.iter().partition(|operand| matches!(operand, Self::Side(..)));
        for operand in sides.into_iter().chain(joins) {
            let reduced = operand.reduced(points, slack, known);
            if reduced.is(!is_all) {
                known.truncate(start);
                return reduced;
            }
            // An operand matters only where those before it have not decided.
            if let (Self::Side(side, inside), false) = (operand, reduced.is(is_all) || known.len() >= MOST_KNOWN) {
                let own = (&**side, *inside == is_all);
                kept.retain(
                    |old| !matches!(old, Self::Side(old, inside) if follows((old, *inside), own) == Some(is_all)),
                );
                known.push(own);
            }
            kept.push(reduced);
        }
        known.truncate(start);
        Self::join(is_all, kept)
    }
}
