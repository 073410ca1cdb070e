//! Pools the ends of all pieces, and cuts the pieces at them, so that two which overlap are the same.

use std::array::from_fn;
use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::certify;
use selvedge_kernel::meter::report;
use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Sign};
use smallvec::SmallVec;

use crate::boundary::flat::{Kind, Piece, Place, Planes, Spot, Untouched, Wing, Wings};
use crate::geometry::space::enclosed::exactly;
use crate::geometry::space::{Bounds, BoxTree, generic_direction};
use crate::geometry::triangles::Triangles;
use crate::parallel;
use crate::prepare::scene::Scene;

/// The pieces of so many patches are found before they are put in their short form.
const BLOCK: usize = 8192;

/// A piece between two of the graph's points.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) ends: [u32; 2],
    planes: [u32; 2],
    /// Where its wings start in the list of all, and end.
    wings: [u32; 2],
    pub(super) kind: Kind,
}

/// A piece inside a face, which tells of the leaves that are there.
pub(super) struct Mark {
    pub(super) ends: [SpacePoint; 2],
    pub(super) wings: Wings,
}

#[derive(Default)]
pub(in crate::evaluate::stitch) struct Graph {
    /// Those that end spans are distinct.
    pub(super) points: Vec<SpacePoint>,
    pub(super) spans: Vec<Span>,
    wings: Vec<Wing>,
    pub(super) marks: Vec<Mark>,
    /// Each mesh that has untouched triangles, with the number of the first one's facet.
    pub(super) meshes: Vec<(u32, Arc<Triangles>)>,
}

/// Positive if the step between two distinct points of a line goes the way of that between its two ends.
fn heading([from, to]: [&SpacePoint; 2], [start, end]: [&SpacePoint; 2]) -> Sign {
    certify!(|p| {
        let step =
            |a: &SpacePoint, b: &SpacePoint| a.enclose(p).zip(b.enclose(p)).map(|(a, b)| from_fn(|i| b[i].sub(&a[i])));
        dot(&step(from, to)?, &step(start, end)?).sign()
    })
}

impl Graph {
    pub(in crate::evaluate::stitch) fn new(scene: &Scene, planes: &Planes) -> Self {
        let (mut graph, mut numbers) = (Self::default(), FxHashMap::default());
        let count = planes.patch_count();
        graph.spans.reserve(3 * count);
        graph.wings.reserve(6 * count);
        graph.points.reserve(2 * count);
        numbers.reserve(count.min(BLOCK) * 2);
        for first in (0..count).step_by(BLOCK) {
            let pieces = parallel::gather(BLOCK.min(count - first), 32, |patches, pieces| {
                planes.find_pieces(first + patches.start..first + patches.end, pieces);
            });
            graph.add_pieces(scene, pieces, &mut numbers);
            report("faces", count.min(first + BLOCK), count);
        }
        let firsts = graph.pool();
        graph.spans.iter_mut().for_each(|span| span.ends = span.ends.map(|end| firsts[end as usize]));
        if graph.spans.iter().any(|span| span.kind != Kind::Lone) {
            // A piece may run on beyond where its bodies matter, and so overlap one that has seen no other body.
            graph.spans.iter_mut().filter(|span| span.kind == Kind::Lone).for_each(|span| span.kind = Kind::Crowded);
            graph.cut(
                scene,
                graph
                    .used_points()
                    .into_iter()
                    .zip(0..)
                    .filter(|(is_used, _)| *is_used)
                    .map(|(_, point)| point)
                    .collect(),
            );
            let mut seen = FxHashSet::default();
            graph.spans.retain(|&Span { ends: [a, b], .. }| seen.insert([a.min(b), a.max(b)]));
        }
        for body in 0..scene.bodies.len() {
            if let Some(untouched) = Untouched::new(scene, body) {
                let known = |index| {
                    numbers.get(&Place::Point { body: body as u32, index }).map(|&point| firsts[point as usize])
                };
                graph.add_untouched(scene, planes, &untouched, known);
            }
        }
        graph
    }

    fn add_pieces(&mut self, scene: &Scene, pieces: Vec<Piece>, numbers: &mut FxHashMap<Place, u32>) {
        let mut new: Vec<&Spot> = Vec::new();
        for Piece { ends, planes, wings, kind } in &pieces {
            if *kind == Kind::Inner {
                self.marks.push(Mark { ends: ends.each_ref().map(|end| end.detached(scene)), wings: wings.clone() });
                continue;
            }
            let ends = ends.each_ref().map(|end| {
                *numbers.entry(end.place).or_insert_with(|| {
                    new.push(end);
                    (self.points.len() + new.len() - 1) as u32
                })
            });
            self.add_span(ends, *planes, wings, *kind);
        }
        self.points.extend(parallel::map_small(new.len(), |index| new[index].detached(scene)));
    }

    #[inline]
    fn add_span(&mut self, ends: [u32; 2], planes: [u32; 2], wings: &[Wing], kind: Kind) {
        let first = self.wings.len() as u32;
        self.wings.extend_from_slice(wings);
        self.spans.push(Span { ends, planes, wings: [first, self.wings.len() as u32], kind });
    }

    /// The points of untouched triangles are like no others. `known` gives those that touched ones have too.
    fn add_untouched(
        &mut self,
        scene: &Scene,
        planes: &Planes,
        untouched: &Untouched,
        known: impl Fn(u32) -> Option<u32>,
    ) {
        let shape = &untouched.mesh.shape;
        let first = self.meshes.last().map_or(scene.forms.len(), |(first, shape)| *first as usize + shape.len()) as u32;
        let mut numbers = vec![None; shape.points.len()];
        self.meshes.push((first, shape.clone()));
        for (side, wings, both) in untouched.edges(first) {
            let ends = shape.ends(side).map(|end| {
                *numbers[end as usize].get_or_insert_with(|| {
                    known(end).unwrap_or_else(|| {
                        self.points.push(SpacePoint::listed(shape.clone(), end, shape.enclosed(end)));
                        self.points.len() as u32 - 1
                    })
                })
            });
            match both {
                Some(both) if planes.is_charted(both[1] as usize) => {
                    self.add_span(ends, both, &wings[..1], Kind::Shared)
                }
                _ => self.add_span(ends, [0; 2], &wings, Kind::Lone),
            }
        }
    }

    /// For each point, the first that is equal to it. Only those that are level along one direction are compared.
    fn pool(&self) -> Vec<u32> {
        let direction = exactly(&generic_direction(3));
        let level = |(point, number): (&SpacePoint, u32)| {
            let level = dot(point.rough(), &direction);
            (level.low(), level.high(), number)
        };
        let mut levels: Vec<_> = self.points.iter().zip(0..).map(level).collect();
        levels.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
        let mut firsts = Vec::from_iter(0..self.points.len() as u32);
        for (place, &(_, high, own)) in levels.iter().enumerate() {
            for &(.., other) in levels[place + 1..].iter().take_while(|level| level.0 <= high) {
                if firsts[own as usize] == own
                    && firsts[other as usize] == other
                    && self.points[own as usize].coincides(&self.points[other as usize], &[])
                {
                    firsts[other as usize] = own;
                }
            }
        }
        firsts
    }

    pub(super) fn used_points(&self) -> Vec<bool> {
        let mut used = vec![false; self.points.len()];
        self.spans.iter().flat_map(|span| span.ends).for_each(|end| used[end as usize] = true);
        used
    }

    pub(super) fn wings(&self, span: &Span) -> &[Wing] {
        &self.wings[span.wings[0] as usize..span.wings[1] as usize]
    }

    /// Cuts each span at those of some distinct points that are on it.
    pub(super) fn cut(&mut self, scene: &Scene, points: Vec<u32>) {
        let point = |number: u32| &self.points[number as usize];
        let boxes = BoxTree::new(points.iter().map(|&number| Bounds::around(point(number).rough())));
        let cuts = parallel::gather(self.spans.len(), 256, |spans, cuts| {
            for (index, span) in
                spans.map(|index| (index, &self.spans[index])).filter(|(_, span)| span.kind != Kind::Lone)
            {
                let ends @ [start, end] = span.ends.map(point);
                let near = boxes.meeting(&Bounds::around(start.rough()).union(&Bounds::around(end.rough())));
                let is_on = |&number: &u32| {
                    !span.ends.contains(&number)
                        && span.planes.iter().all(|&plane| point(number).lies_on(&scene.forms[plane as usize]))
                        && heading([start, point(number)], ends) == heading([point(number), end], ends)
                };
                let mut inner: SmallVec<[_; 4]> = near.into_iter().map(|found| points[found]).filter(is_on).collect();
                inner.sort_unstable_by(|&a, &b| {
                    if a == b { Ordering::Equal } else { heading([point(b), point(a)], ends).into() }
                });
                cuts.extend(inner.into_iter().rev().map(|number| (index, number)));
            }
        });
        for (index, number) in cuts {
            let end = std::mem::replace(&mut self.spans[index].ends[1], number);
            self.spans.push(Span { ends: [number, end], ..self.spans[index] });
        }
    }
}
