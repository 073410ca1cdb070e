//! Finds the cells between the arcs, by a sweep in `u`.
//!
//! The arcs meet only at vertices, so their order from below is fixed across each slab between two vertices,
//! and one comparison at a rational `u` gives it. That order is also the order around each vertex, however closely
//! the arcs touch there. Sides of arcs that face each other in a slab, or follow each other at a vertex, bound one
//! cell.

use std::cell::OnceCell;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{Arrangement, Place};
use crate::certify;
use crate::meter::checkpoint;
use crate::number::{Dyadic, Enclosure};
use crate::polynomial::Axis;
use crate::roots::Algebraic;

/// An arc with a direction. It stands for the side on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HalfArc(usize);

impl HalfArc {
    /// The arc in its own direction, or against it.
    pub fn new(arc: usize, forward: bool) -> Self {
        Self(2 * arc + usize::from(!forward))
    }

    /// The arc.
    pub fn arc(self) -> usize {
        self.0 / 2
    }

    /// 0 in the arc's own direction and 1 against it: the index of the end at which it starts.
    pub fn side(self) -> usize {
        self.0 % 2
    }

    /// Whether it runs in the arc's own direction.
    pub fn is_forward(self) -> bool {
        self.side() == 0
    }

    /// The opposite direction.
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// A number below twice the number of arcs.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A stretch of the line at infinite `v` that no arc crosses.
#[derive(Clone, Debug)]
pub struct OuterRun {
    /// The `u` at which it starts, unless that is infinite. It ends where the next one starts.
    pub start: Option<Algebraic>,
    /// The cell that it is in.
    pub cell: usize,
}

/// The connected components of the plane without the arcs. Their numbers are not consecutive.
#[derive(Debug)]
pub struct Cells {
    next: Vec<HalfArc>,
    left: Vec<usize>,
    /// The cells at infinite `v`, by rising `u`. There is at least one.
    pub outer: Vec<OuterRun>,
}

impl Cells {
    /// The half-arc that follows, around the cell on the left.
    pub fn next(&self, half: HalfArc) -> HalfArc {
        self.next[half.0]
    }

    /// The cell on the left.
    pub fn left(&self, half: HalfArc) -> usize {
        self.left[half.0]
    }

    /// A bound on the numbers of the cells.
    pub fn capacity(&self) -> usize {
        self.left.len()
    }
}

/// The arcs at one vertex.
#[derive(Clone, Default)]
struct Star {
    /// Those that start here and those that end here, each from below once the sweep has passed.
    sideways: [SmallVec<[usize; 2]>; 2],
    /// The vertical one that starts here, and the one that ends here.
    upright: [Option<usize>; 2],
    /// Whether the sweep has reached it. A vertex on the seam is never reached.
    is_passed: bool,
}

impl Star {
    /// The half-arcs that leave the vertex, counter-clockwise.
    fn leaving(&self) -> SmallVec<[HalfArc; 4]> {
        let starting = self.sideways[0].iter().chain(&self.upright[0]).map(|&arc| HalfArc::new(arc, true));
        let ending = self.sideways[1].iter().rev().chain(&self.upright[1]).map(|&arc| HalfArc::new(arc, false));
        starting.chain(ending).collect()
    }
}

struct Sweep<'a> {
    arrangement: &'a Arrangement,
    stars: Vec<Star>,
    /// The arcs that cross the current slab, from below.
    stack: Vec<usize>,
    /// Sides of arcs, and after them the outer runs.
    cells: UnionFind<usize>,
    outer: Vec<OuterRun>,
}

impl Arrangement {
    /// The cells between the arcs, which must meet only at vertices. All of infinity is one point, except where
    /// the arcs cross a seam.
    pub fn cells(&self) -> Cells {
        let mut stars = vec![Star::default(); self.vertices.len()];
        for arc in 0..self.arcs.len() {
            for (end, vertex) in self.arcs[arc].ends.into_iter().enumerate() {
                match self.components[self.arcs[arc].component].parameter() {
                    Axis::U => stars[vertex].sideways[end].push(arc),
                    Axis::V => stars[vertex].upright[end] = Some(arc),
                }
            }
        }
        let mut cells = UnionFind::new(2 * self.arcs.len());
        let outer = vec![OuterRun { start: None, cell: cells.new_set() }];
        let mut sweep = Sweep { arrangement: self, stars, stack: Vec::new(), cells, outer };
        sweep.run();

        let Sweep { stars, mut cells, mut outer, .. } = sweep;
        let mut next: Vec<_> = (0..2 * self.arcs.len()).map(HalfArc).collect();
        for leaving in stars.iter().map(Star::leaving) {
            for (i, half) in leaving.iter().enumerate() {
                let following = leaving[(i + leaving.len() - 1) % leaving.len()];
                next[half.twin().0] = following;
                cells.union(half.twin().0, following.0);
            }
        }
        cells.union(outer[0].cell, outer[outer.len() - 1].cell);
        let left = cells.into_labeling();
        outer.iter_mut().for_each(|run| run.cell = left[run.cell]);
        Cells { next, left, outer }
    }
}

impl Sweep<'_> {
    fn run(&mut self) {
        let vertices = 0..self.stars.len();
        let place = |vertex: usize| &self.arrangement.vertices[vertex].place;
        let seam: Vec<usize> = vertices.clone().filter(|&vertex| place(vertex).u().is_none()).collect();
        let mut events: Vec<_> = vertices.filter_map(|vertex| Some((place(vertex).u()?, vertex))).collect();
        events.sort_by(|a, b| a.0.compare(b.0));
        let mut columns = events.chunk_by(|a, b| a.0.compare(b.0).is_eq()).peekable();
        self.enter_slab(&seam, None, columns.peek().map(|column| column[0].0));
        while let Some(column) = columns.next() {
            let vertices: SmallVec<[usize; 8]> = column.iter().map(|&(_, vertex)| vertex).collect();
            self.leave_slab(&vertices, column[0].0);
            self.enter_slab(&vertices, Some(column[0].0), columns.peek().map(|column| column[0].0));
        }
    }

    /// Takes the arcs that end at these vertices off the stack, and notes their order.
    fn leave_slab(&mut self, vertices: &[usize], u: &Algebraic) {
        for &vertex in vertices {
            self.stars[vertex].is_passed = true;
            self.stars[vertex].sideways[1].clear();
        }
        self.stack.retain(|&arc| {
            let star = &mut self.stars[self.arrangement.arcs[arc].ends[1]];
            star.sideways[1].extend(star.is_passed.then_some(arc));
            !star.is_passed
        });
        for &vertex in vertices {
            let star = &self.stars[vertex];
            if let Place::Top(_) = self.arrangement.vertices[vertex].place {
                let runs = [self.outer[self.outer.len() - 1].cell, self.cells.new_set()];
                self.outer.push(OuterRun { start: Some(u.clone()), cell: runs[1] });
                for arc in star.upright.into_iter().flatten() {
                    self.cells.union(runs[0], HalfArc::new(arc, true).0);
                    self.cells.union(runs[1], HalfArc::new(arc, false).0);
                }
            }
        }
    }

    /// Puts the arcs that start at these vertices on the stack, and joins the sides that now face each other.
    fn enter_slab(&mut self, vertices: &[usize], low: Option<&Algebraic>, high: Option<&Algebraic>) {
        let (arrangement, sample) = (self.arrangement, OnceCell::new());
        let order = |a: usize, b: usize| {
            let (first, second) = (arrangement.arcs[a], arrangement.arcs[b]);
            if first.component == second.component {
                return first.branch.root.cmp(&second.branch.root);
            }
            let u = sample.get_or_init(|| {
                checkpoint();
                certify!(|p| Dyadic::between(
                    p,
                    low.map(|u| u.enclose(p)).as_ref(),
                    high.map(|u| u.enclose(p)).as_ref(),
                    0
                ))
            });
            certify!(|p| {
                let u = u.enclose(p);
                arrangement.point_at(p, a, &u)?[1].compare(&arrangement.point_at(p, b, &u)?[1])
            })
        };
        // For each vertex with such arcs: their place in the stack, and the lowest.
        let mut fans = SmallVec::<[_; 8]>::new();
        for &vertex in vertices {
            let starting = &mut self.stars[vertex].sideways[0];
            starting.sort_by(|&a, &b| order(a, b));
            if let Some(&lowest) = starting.first() {
                fans.push((self.stack.partition_point(|&other| order(other, lowest).is_lt()), lowest, vertex));
            }
        }
        fans.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| order(a.1, b.1)));
        // From the top down, so that each arc of the stack moves once.
        let mut room: usize = fans.iter().map(|&(.., vertex)| self.stars[vertex].sideways[0].len()).sum();
        let mut unmoved = self.stack.len();
        self.stack.resize(unmoved + room, 0);
        for &(position, _, vertex) in fans.iter().rev() {
            let starting = &self.stars[vertex].sideways[0];
            self.stack.copy_within(position..unmoved, position + room);
            (unmoved, room) = (position, room - starting.len());
            self.stack[position + room..][..starting.len()].copy_from_slice(starting);
        }
        let outer = self.outer[self.outer.len() - 1].cell;
        let mut below = outer;
        for &arc in &self.stack {
            self.cells.union(below, HalfArc::new(arc, false).0);
            below = HalfArc::new(arc, true).0;
        }
        self.cells.union(below, outer);
        for &vertex in vertices {
            self.anchor_loose_end(vertex, outer);
        }
    }

    /// A vertical arc faces no other in any slab. If nothing else ends at its foot, it is joined to the gap around that.
    fn anchor_loose_end(&mut self, vertex: usize, outer: usize) {
        let (arrangement, star) = (self.arrangement, &self.stars[vertex]);
        let ([Some(loose), None], [[], []], Some(foot)) =
            (star.upright, star.sideways.each_ref().map(|arcs| &arcs[..]), arrangement.vertices[vertex].place.point())
        else {
            return;
        };
        let passes_below = |&arc: &usize| match arrangement.vertices[arrangement.arcs[arc].ends[0]].place.point() {
            Some(start) if start.u().compare(foot.u()).is_eq() => start.compare_heights(foot).is_lt(),
            _ => certify!(|p| arrangement.point_at(p, arc, &foot.u().enclose(p))?[1].compare(&foot.v(p)?)).is_lt(),
        };
        let below = self.stack[..self.stack.partition_point(passes_below)].last();
        self.cells.union(HalfArc::new(loose, true).0, below.map_or(outer, |&arc| HalfArc::new(arc, true).0));
    }
}
