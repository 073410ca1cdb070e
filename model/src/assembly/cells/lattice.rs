//! Walks through a lattice by halves. Blocks that hold the same cells and are cut alike share one node, so a lattice costs
//! about as much as its different elements and the boundaries that cross it.

use std::array::from_fn;

use nalgebra::Matrix3;

use super::walk::{Key, Node, Pattern, Use, Walk, deeper};
use super::wanted::Want;
use crate::csg::{Affine, Vector};
use crate::graph::nest::{Cell, Content, Lattice, Matter};
use crate::zone::{Hull, Vec3, Zone, range};

/// An index beyond this stands for infinity.
const MOST_INDEX: f64 = 1e9;

/// A larger block of listed elements is not compared with others.
const MOST_COMPARED: i64 = 1 << 20;

/// Stands in a pattern for an element without a cell.
const NO_CELL: u32 = u32::MAX;

/// The least indices of some elements, and their counts.
type Block = [[i64; 3]; 2];

struct Grid<'a> {
    universe: usize,
    lattice: &'a Lattice,
    steps: [Vec3; 3],
    /// About the element.
    hull: Hull,
}

impl Grid<'_> {
    /// The elements that can meet a cut and that have a cell, unless they are infinitely many.
    fn block(&self, cut: &Hull) -> Option<Block> {
        let Lattice { first, counts, outer, .. } = self.lattice;
        if outer.is_none() {
            return Some([*first, *counts]);
        }
        let steps = Matrix3::from_columns(&self.steps);
        let absent = Matrix3::from_diagonal(&self.steps.map(|step| f64::from(step == Vec3::zeros())).into());
        let duals = steps * (steps.tr_mul(&steps) + absent).try_inverse()?;
        let ends: [[f64; 2]; 3] = from_fn(|i| {
            let [[low, high], [from, to]] = [cut, &self.hull].map(|hull| range(hull.points(), &duals.column(i).into()));
            [(low - to).floor(), (high - from).ceil()]
        });
        let is_finite = ends.as_flattened().iter().all(|end| end.abs() < MOST_INDEX);
        is_finite.then(|| [ends.map(|[low, _]| low as i64), ends.map(|[low, high]| (high - low) as i64 + 1)])
    }

    /// Points whose hull holds a block with these counts, in the coordinates of its first element.
    fn points(&self, counts: [i64; 3]) -> Vec<Vec3> {
        (0..3).filter(|&i| counts[i] > 1).fold(self.hull.points().to_vec(), |points, i| {
            points.iter().flat_map(|point| [*point, point + self.steps[i] * (counts[i] - 1) as f64]).collect()
        })
    }

    fn offset(&self, indices: [i64; 3]) -> Vector {
        Affine { axes: self.lattice.steps.clone(), origin: Vector::default() }.vector(&Vector(indices.map(Into::into)))
    }

    /// The cells of a block, or else an axis and a count at which it has to be split first.
    fn pattern(&self, [low, counts]: Block) -> Result<Pattern, (usize, i64)> {
        let Lattice { first, counts: listed, entries, outer, .. } = self.lattice;
        let start: [_; 3] = from_fn(|i| low[i] - first[i]);
        if (0..3).any(|i| start[i] >= listed[i] || start[i] + counts[i] <= 0) {
            return Ok((self.universe, counts, vec![outer.unwrap_or(NO_CELL)]));
        }
        let mut edges = (0..3).flat_map(|i| [(i, -start[i]), (i, listed[i] - start[i])]);
        if let Some(edge) = edges.find(|&(i, count)| 0 < count && count < counts[i]) {
            return Err(edge);
        }
        let row = |index: i64| {
            let [j, k] = [start[1] + index % counts[1], start[2] + index / counts[1]];
            &entries[(start[0] + listed[0] * (j + listed[1] * k)) as usize..][..counts[0] as usize]
        };
        let (rows, one) = ((0..counts[1] * counts[2]).map(row), row(0)[0]);
        match rows.clone().all(|row| row.iter().all(|&entry| entry == one)) {
            true => Ok((self.universe, counts, vec![one.unwrap_or(NO_CELL)])),
            false if counts.iter().product::<i64>() > MOST_COMPARED => Err(halves(counts)),
            false => {
                let mut cells = Vec::with_capacity(counts.iter().product::<i64>() as usize);
                rows.for_each(|row| cells.extend(row.iter().map(|entry| entry.unwrap_or(NO_CELL))));
                Ok((self.universe, counts, cells))
            }
        }
    }
}

fn halves(counts: [i64; 3]) -> (usize, i64) {
    let axis = (0..3).max_by_key(|&i| counts[i]).unwrap_or(0);
    (axis, 1 << (counts[axis] - 1).max(1).ilog2())
}

impl Walk<'_> {
    pub(super) fn lattice(&mut self, universe: usize, lattice: &Lattice, cut: &Zone, want: &Want) -> Option<Use> {
        let (steps, hull) =
            (lattice.steps.each_ref().map(Vector::to_f64), lattice.element.enclose(Hull::space(), 0.0)?);
        let (grid, cut) =
            (Grid { universe, lattice, steps, hull }, cut.pulled(&Affine::translation(lattice.origin.clone())));
        let Some(block) = grid.block(&cut.enclose(Hull::space(), self.slack)?) else {
            let own = &self.nest.universes[universe];
            let name = own.name.clone().or_else(|| Some("lattice".into()));
            let endless = Cell::new(name, own.place, Zone::constant(true), Content::Matter(Matter::default()));
            return Some((self.push(Node::Fault(endless.into())), None));
        };
        let shift = grid.offset(block[0]);
        let map = Affine::translation(&lattice.origin + &shift);
        Some((self.block(&grid, block, &cut.pulled(&Affine::translation(shift)), want)?, Some(map.into())))
    }

    /// The cut is in the coordinates of the block's first element, and so is the node.
    fn block(&mut self, grid: &Grid, block: Block, cut: &Zone, want: &Want) -> Option<usize> {
        let cut = if cut.is(true) { cut.clone() } else { cut.within(&grid.points(block[1]), self.slack) };
        (!cut.is(false) && block[1].iter().all(|&count| count > 0)).then_some(())?;
        match grid.pattern(block) {
            Ok((.., cells)) if cells == [NO_CELL] => None,
            Ok(pattern) => {
                let only = (block[1] == [1; 3]).then_some(pattern.2[0]);
                self.once(Key::Block(pattern), &cut, want, |walk| match only {
                    Some(cell) => {
                        walk.cell(cell as usize, &Zone::all([grid.lattice.element.clone(), cut.clone()]), want)
                    }
                    None => walk.split(grid, block, halves(block[1]), &cut, want),
                })
            }
            Err(edge) => deeper(|| self.split(grid, block, edge, &cut, want)),
        }
    }

    fn split(
        &mut self,
        grid: &Grid,
        block: Block,
        (axis, count): (usize, i64),
        cut: &Zone,
        want: &Want,
    ) -> Option<usize> {
        let (mut first, mut second) = (block, block);
        (first[1][axis], second[0][axis], second[1][axis]) = (count, block[0][axis] + count, block[1][axis] - count);
        let shift = Affine::translation(&grid.lattice.steps[axis] * &count.into());
        let first = self.block(grid, first, cut, want).map(|node| (node, None));
        let second = self.block(grid, second, &cut.pulled(&shift), want).map(|node| (node, Some(shift.into())));
        self.group(None, self.nest.universes[grid.universe].place, first.into_iter().chain(second).collect())
    }
}
