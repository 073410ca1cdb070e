//! Where daughters displace their mother: those that may meet each other, or stick out of it.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use super::pairs::box_about;
use super::{Doubts, Suspicion};
use crate::csg::Affine;
use crate::graph::nest::{Content, Layout, Universe};
use crate::parallel;
use crate::zone::Zone;

/// A solid in a mother. An assembly has none of its own, and claims those of its members.
struct Claim<'a> {
    /// The mother's cell that it is in.
    cell: usize,
    universe: usize,
    solid: &'a Zone,
    path: String,
    map: Affine,
}

impl<'a> Doubts<'a> {
    /// The name and the solid of a volume, unless it is an assembly or could not be read.
    pub(super) fn mother(&self, universe: usize) -> Option<(&'a str, &'a Zone)> {
        let Layout::Cells(cells) = &self.source.universes[universe].layout else { return None };
        let own = Some(&self.source.cells[*cells.first()?]).filter(|own| matches!(own.content, Content::Matter(_)))?;
        own.name.as_deref().zip(own.zone.factors().first())
    }

    fn claims(&self, universe: usize) -> Vec<Claim<'a>> {
        let source = self.source;
        let fills = |universe: usize| {
            source.universes[universe].cells().into_iter().rev().filter_map(|cell| match &source.cells[cell].content {
                Content::Fill(inner, map) => Some((cell, *inner, &**map)),
                _ => None,
            })
        };
        let mut pending =
            Vec::from_iter(fills(universe).map(|(cell, inner, map)| (cell, inner, String::new(), map.clone())));
        let mut claims = Vec::new();
        while let Some((cell, universe, mut path, map)) = pending.pop() {
            checkpoint();
            path.extend(source.universes[universe].name.iter().flat_map(|name| [name, "/"]));
            let is_broken = |cell: &usize| matches!(source.cells[*cell].content, Content::Broken(_));
            match self.mother(universe) {
                Some((name, solid)) => claims.push(Claim { cell, universe, solid, path: path + name, map }),
                None if source.universes[universe].cells().iter().any(is_broken) => {}
                None => {
                    pending.extend(fills(universe).map(|(_, inner, own)| (cell, inner, path.clone(), map.after(own))))
                }
            }
        }
        claims
    }

    /// Adds the cells for the daughters of a universe, and returns those. Pairs that are placed alike share a universe.
    pub(super) fn daughters(&mut self, universe: usize) -> Vec<usize> {
        let (claims, place, slack) = (self.claims(universe), self.source.universes[universe].place, self.slack);
        let solids = parallel::map_small(claims.len(), |index| claims[index].solid.moved(&claims[index].map));
        let boxes = parallel::map_small(solids.len(), |index| box_about(&solids[index], slack));
        let (mut known, mut cells) = (FxHashMap::default(), Vec::new());
        for [a, b] in (self.meeting)(&boxes).into_iter().map(|pair| pair.map(|index| &claims[index])) {
            checkpoint();
            let Some(back) = a.map.inverse().filter(|_| a.cell != b.cell) else { continue };
            let key = ([a.universe, b.universe], [&a.path, &b.path], back.after(&b.map));
            let pair = *known.entry(key).or_insert_with_key(|(.., map)| {
                let both =
                    Some(Zone::all([a.solid.clone(), b.solid.moved(map)])).filter(|both| both.hull(slack).is_some())?;
                let cell = self.suspect(place, both, Suspicion::Overlap([a.path.clone(), b.path.clone()]));
                self.nest.universes.push(Universe { name: None, place, layout: Layout::Cells(vec![cell]) });
                Some(self.nest.universes.len() - 1)
            });
            cells.extend(
                pair.map(|pair| self.add(place, Zone::constant(true), Content::Fill(pair, a.map.clone().into()), None)),
            );
        }
        if let Some((name, mother)) = self.mother(universe) {
            for (claim, solid) in claims.into_iter().zip(solids) {
                cells.push(self.suspect(
                    place,
                    Zone::all([solid, !mother]),
                    Suspicion::Protrusion([claim.path, name.into()]),
                ));
            }
        }
        cells
    }
}
