//! Shows that a zone is empty, or where it may not be, by trying the alternatives of its unions in turn.
//!
//! Each choice shrinks a hull, in which further sides are then constant. So the space that many cells leave takes about as
//! many cases as those have sides, if they share their surfaces.

use selvedge_kernel::meter::checkpoint;

use super::{Hull, Vec3, Zone, bounds};

/// The sides that may be looked at, for each side of a zone and in any case.
const EFFORT: [usize; 2] = [300, 4000];

struct Search {
    slack: f64,
    effort: usize,
    /// The corners of a box about the cases that are still open.
    open: Vec<Vec3>,
}

impl Search {
    fn visit(&mut self, zone: &Zone, hull: Hull) {
        checkpoint();
        let sides = Zone::all(zone.factors().iter().filter(|factor| matches!(factor, Zone::Side(..))).cloned());
        let Some(hull) = sides.enclose(hull, self.slack) else { return };
        let own = zone.within(hull.points(), self.slack);
        self.effort = self.effort.saturating_sub(zone.size()[0] + 20);
        let unions = own.factors().iter().enumerate().filter_map(|(index, factor)| match factor {
            Zone::Join(_, alternatives) => Some((index, alternatives)),
            Zone::Side(..) => None,
        });
        let count = |zone: &Zone| zone.factors().iter().filter(|factor| matches!(factor, Zone::Join(..))).count();
        match unions.min_by_key(|(_, alternatives)| alternatives.len()) {
            _ if own.is(false) => {}
            // A union that has become a side may decide others.
            _ if self.effort > 0 && count(&own) < count(zone) => self.deeper(&own, hull),
            Some((index, alternatives)) if self.effort > 0 => {
                let mut others = [&own.factors()[..index], &own.factors()[index + 1..]].concat();
                for alternative in alternatives {
                    self.deeper(&Zone::all(others.iter().chain([alternative]).cloned()), hull.clone());
                    others.extend(matches!(alternative, Zone::Side(..)).then(|| !alternative));
                }
            }
            _ => self.open = bounds(&[&self.open, hull.points()].concat()).into(),
        }
    }

    fn deeper(&mut self, zone: &Zone, hull: Hull) {
        match self.effort {
            0 => self.open = bounds(&[&self.open, hull.points()].concat()).into(),
            _ => stacker::maybe_grow(1 << 20, 8 << 20, || self.visit(zone, hull)),
        }
    }
}

impl Zone {
    /// A hull about its points, unless it evidently has none, or only some between planes `slack` apart.
    pub fn hull(&self, slack: f64) -> Option<Hull> {
        let own = self.within(Hull::space().points(), 0.0);
        let mut hull = own.enclose(Hull::space(), slack)?;
        let mut search = Search { slack, effort: EFFORT[0] * own.size()[0] + EFFORT[1], open: Vec::new() };
        search.visit(&own, hull.clone());
        (!search.open.is_empty()).then_some(())?;
        hull.clip_to_box(&bounds(&search.open)).map(|()| hull)
    }
}
