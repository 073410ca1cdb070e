//! A small dense simplex method, for many objectives over one polytope. It only proposes multipliers.
//!
//! A vertex is as many active rows as there are unknowns. The dual method finds a first feasible vertex, and the primal
//! method goes on from there for each objective, by the steepest edge. Both stop after a fixed number of steps, so neither can cycle.

use super::program::{Multipliers, Program};

const FEASIBLE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-8;

pub(super) struct Simplex<'a> {
    program: &'a Program,
    /// Each active row, and the way off its end: 1 from the lower, -1 from the upper, and 0 for a hyperplane.
    active: Vec<(usize, f64)>,
    /// Entry `k` of row `v` is how unknown `v` moves as active row `k` rises.
    inverse: Vec<f64>,
    /// The squared length of each column of that matrix: the edge away from each active row.
    lengths: Vec<f64>,
    values: Vec<f64>,
    /// The least and the greatest value of each unknown at the feasible vertices so far.
    seen: Vec<[f64; 2]>,
}

impl<'a> Simplex<'a> {
    /// A feasible vertex, or else multipliers that may show that there is none.
    pub fn new(program: &'a Program) -> Result<Self, Multipliers> {
        let order = program.columns;
        let corner: Vec<_> = program.rows[..order].iter().map(|row| row.low).collect();
        let mut simplex = Self {
            program,
            active: (0..order).map(|row| (row, 1.0)).collect(),
            inverse: (0..order * order).map(|index| f64::from(index % (order + 1) == 0)).collect(),
            lengths: vec![1.0; order],
            values: program.rows.iter().map(|row| row.value(&corner)).collect(),
            seen: vec![[1.0, -1.0]; order],
        };
        // Unequal costs keep the dual steps from stalling.
        let mut costs: Vec<_> = (0..order).map(|column| 1.0 + (0.618_034 * column as f64).fract()).collect();
        for _ in 0..20 * order + 20 {
            let gaps =
                program.rows.iter().zip(&simplex.values).map(|(row, &value)| value.max(row.low).min(row.high) - value);
            let Some((row, gap)) = gaps.enumerate().fold(None, |worst: Option<(usize, f64)>, next| {
                if next.1.abs() > worst.map_or(FEASIBLE, |worst| worst.1.abs()) { Some(next) } else { worst }
            }) else {
                break;
            };
            let (rates, way) = (simplex.in_active_rows(row), gap.signum());
            let helpful = (0..order).filter(|&k| rates[k] * simplex.active[k].1 * way > LEAST_PIVOT);
            let ratio = |k: &usize| (costs[*k].abs() + FEASIBLE) / rates[*k].abs();
            let Some(leaving) = helpful.min_by(|a, b| ratio(a).total_cmp(&ratio(b))) else {
                return Err(simplex.multipliers(&rates, -way).into_iter().chain([(row, way)]).collect());
            };
            let share = costs[leaving] / rates[leaving];
            costs.iter_mut().zip(&rates).for_each(|(cost, rate)| *cost -= share * rate);
            costs[leaving] = share;
            simplex.advance(&simplex.along_edge(leaving), gap / rates[leaving]);
            simplex.exchange(leaving, row, way, &rates);
        }
        Ok(simplex)
    }

    fn line(&self, unknown: usize) -> &[f64] {
        &self.inverse[unknown * self.active.len()..][..self.active.len()]
    }

    /// A row as a combination of the active ones.
    fn in_active_rows(&self, row: usize) -> Vec<f64> {
        let mut rates = vec![0.0; self.active.len()];
        for &(unknown, entry) in &self.program.rows[row].entries {
            rates.iter_mut().zip(self.line(unknown)).for_each(|(rate, term)| *rate += entry * term);
        }
        rates
    }

    /// How each row changes as one active row rises.
    fn along_edge(&self, k: usize) -> Vec<f64> {
        let mut changes = Vec::with_capacity(self.values.len());
        changes.extend(self.inverse[k..].iter().step_by(self.active.len()));
        for row in &self.program.rows[self.active.len()..] {
            changes.push(row.value(&changes));
        }
        changes
    }

    fn advance(&mut self, changes: &[f64], step: f64) {
        self.values.iter_mut().zip(changes).for_each(|(value, change)| *value += step * change);
    }

    fn exchange(&mut self, leaving: usize, row: usize, way: f64, rates: &[f64]) {
        let (reciprocal, mut overlaps, mut length) = (rates[leaving].recip(), vec![0.0; rates.len()], 0.0);
        for line in self.inverse.chunks_exact_mut(rates.len()) {
            let share = if line[leaving].abs() > 1e-14 { line[leaving] * reciprocal } else { 0.0 };
            if share != 0.0 {
                for ((entry, overlap), rate) in line.iter_mut().zip(&mut overlaps).zip(rates) {
                    (*overlap, *entry) = (*overlap + share * *entry, *entry - share * rate);
                }
            }
            (line[leaving], length) = (share, length + share * share);
        }
        for ((own, overlap), rate) in self.lengths.iter_mut().zip(overlaps).zip(rates) {
            *own = (*own + rate * (rate * length - 2.0 * overlap)).max(0.01);
        }
        self.lengths[leaving] = length;
        let is_thick = self.program.rows[row].high - self.program.rows[row].low > FEASIBLE;
        self.active[leaving] = (row, if is_thick { way } else { 0.0 });
    }

    fn multipliers(&self, rates: &[f64], weight: f64) -> Multipliers {
        self.active
            .iter()
            .zip(rates)
            .filter(|(_, rate)| rate.abs() > 1e-15)
            .map(|(&(row, _), rate)| (row, rate * weight))
            .collect()
    }

    /// Minimises `weight` times an unknown. `None` if some vertex shows that there is next to nothing to gain.
    pub fn minimise(&mut self, unknown: usize, weight: f64) -> Option<Multipliers> {
        for _ in 0..10 * self.active.len() {
            self.seen
                .iter_mut()
                .zip(&self.values)
                .for_each(|([low, high], &value)| (*low, *high) = (low.min(value), high.max(value)));
            if self.seen[unknown][usize::from(weight < 0.0)] * weight < -0.99 {
                return None;
            }
            let slopes = self.line(unknown).iter().zip(&self.active).map(|(rate, (_, way))| rate * way * weight);
            let steepness = slopes
                .zip(&self.lengths)
                .map(|(slope, length)| if slope < -FEASIBLE { slope * slope / length } else { 0.0 });
            let (leaving, steepest) =
                steepness.enumerate().fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
            if steepest == 0.0 {
                break;
            }
            // The slack in the ratio favours a large pivot among rows that block at nearly the same place (Harris).
            let (changes, way) = (self.along_edge(leaving), self.active[leaving].1);
            let (mut blocking, mut least) = ((self.active[leaving].0, 0.0), f64::INFINITY);
            for (index, ((row, value), change)) in self.program.rows.iter().zip(&self.values).zip(&changes).enumerate()
            {
                let room = if change * way > 0.0 { row.high - value } else { value - row.low };
                if room.max(0.0) + FEASIBLE < least * change.abs() && change.abs() > LEAST_PIVOT {
                    (blocking, least) = ((index, room.max(0.0)), (room.max(0.0) + FEASIBLE) / change.abs());
                }
            }
            let (row, room) = blocking;
            self.advance(&changes, way * room / changes[row].abs());
            self.exchange(leaving, row, -(changes[row] * way).signum(), &self.in_active_rows(row));
        }
        Some(self.multipliers(self.line(unknown), weight))
    }
}
