//! Moves one point towards each simple root, until Smith's discs prove that each has its own.
//!
//! With `W_i = f(z_i) / (a_n Π (z_i - z_j))`, a connected group of `m` discs of radii `n |W_i|` about the `z_i` holds
//! exactly `m` roots. The iteration ends when each radius times `Σ 1 / |z_i - z_j|` is below 1/16. The discs are then
//! disjoint, and Newton's method converges from each centre. Bounds are logarithms, with ample room for rounding.

use petgraph::unionfind::UnionFind;

use super::evaluate::{Centre, Evaluator};
use super::{Iteration, aberth, bairstow, circles, cluster};
use crate::meter::{checkpoint, give_up};
use crate::number::Wide;

/// No iteration on all roots is proved to converge from every start, though none is known to fail from these.
const MOST_ROUNDS: usize = 100_000;
/// The bits to which a correction is computed, relative to itself or to the distance from other points.
const ACCURACY: f64 = 50.0;

/// A disc with one root. No other root is within 15 radii of its centre.
#[derive(Debug)]
pub(super) struct Disc {
    pub centre: Centre,
    pub radius: f64,
    /// Within two radii of the centre, `|f(z)|` is at least this times the distance to the root.
    pub steepness: f64,
    pub crowding: f64,
}

/// The polynomial at a centre. No bits means short numbers.
#[derive(Clone, Copy)]
struct Sample {
    value: Wide,
    error: f64,
    bits: u32,
}

/// What the other centres contribute to one's disc.
struct Surroundings {
    product: Wide,
    /// The logarithm of `Σ 1 / |z_i - z_j|`, with zero counted among the `z_j`.
    crowding: f64,
}

struct Approximations<'a> {
    evaluator: &'a Evaluator,
    centres: Vec<Centre>,
    samples: Vec<Sample>,
}

pub(super) fn discs(evaluator: &Evaluator, iteration: Iteration) -> Vec<Disc> {
    let mut points = circles::starting_points(&evaluator.rough.iter().map(|c| c.log2()).collect::<Vec<_>>());
    match iteration {
        Iteration::DurandKerner => {}
        Iteration::Bairstow if evaluator.poly.im.is_zero() => points = bairstow::iterate(&evaluator.poly.re, points),
        _ => aberth::on_coefficients(evaluator, &mut points),
    }
    let samples =
        points.iter().map(|&z| evaluator.rough_value(z)).map(|(value, _, error)| Sample { value, error, bits: 0 });
    let centres = points.iter().map(|point| Centre::new(point.to_floats())).collect();
    let mut state = Approximations { evaluator, centres, samples: samples.collect() };
    for round in 0..MOST_ROUNDS {
        let around = state.surroundings();
        if round > 0 || !state.is_isolated(&around) {
            (0..around.len()).for_each(|i| state.sharpen(i, &around[i]));
        }
        if state.is_isolated(&around) {
            let disc = |(i, own): (usize, &Surroundings)| Disc {
                centre: state.centres[i].clone(),
                radius: state.radius(i, own),
                steepness: own.product.log2() - 1.0,
                crowding: own.crowding,
            };
            return around.iter().enumerate().map(disc).collect();
        }
        if !state.restart_clusters(&around) {
            state.step(&around, iteration);
        }
    }
    give_up(format!("the roots are still not isolated after {MOST_ROUNDS} rounds"))
}

impl Approximations<'_> {
    fn surroundings(&mut self) -> Vec<Surroundings> {
        loop {
            let of = |(i, centre): (usize, &Centre)| {
                checkpoint();
                let mut product = self.evaluator.rough[self.centres.len()];
                let mut crowding = centre.rough.inverse().size();
                for other in self.centres[..i].iter().chain(&self.centres[i + 1..]) {
                    let gap = centre.minus(other);
                    (product, crowding) = (product * gap, crowding + gap.inverse().rough_size());
                }
                Surroundings { product, crowding: crowding.log2() }
            };
            let around: Vec<_> = self.centres.iter().enumerate().map(of).collect();
            let Some(twin) = around.iter().position(|own| own.product.is_zero()) else { return around };
            let centre = &self.centres[twin];
            let nudge = centre.rough.log2().max(self.evaluator.rough[0].log2() - self.evaluator.noise(Wide::ONE))
                - f64::from(centre.bits());
            self.place(twin, centre.moved(Wide::polar(nudge + 8.0, twin as f64)));
        }
    }

    fn place(&mut self, i: usize, centre: Centre) {
        self.centres[i] = centre;
        self.samples[i].error = f64::INFINITY;
    }

    fn radius(&self, i: usize, own: &Surroundings) -> f64 {
        let Sample { value, error, .. } = self.samples[i];
        value.log2().max(error) + 1.1 - own.product.log2() + (self.centres.len() as f64).log2()
    }

    fn is_isolated(&self, around: &[Surroundings]) -> bool {
        around.iter().enumerate().all(|(i, own)| self.radius(i, own) + own.crowding < -4.0)
    }

    /// The size below which a value no longer moves its point, or disturbs the others.
    fn negligible(&self, own: &Surroundings) -> f64 {
        own.product.log2() - own.crowding - ACCURACY
    }

    /// Recomputes a value at rising precision until it is accurate or negligible.
    fn sharpen(&mut self, i: usize, own: &Surroundings) {
        let (centre, negligible) = (&self.centres[i], self.negligible(own));
        let sample = &mut self.samples[i];
        let mut bits = sample.bits.max(centre.bits() + 60);
        while sample.error > (sample.value.log2() - ACCURACY).max(negligible) {
            let noise = self.evaluator.noise(centre.rough);
            bits = bits.min((noise - negligible).max(64.0) as u32 + 2).next_multiple_of(64);
            let [value, _] = self.evaluator.value(centre, bits - 1, false);
            *sample = Sample { value: Wide::from_floats(value.each_ref()), error: noise - f64::from(bits - 1), bits };
            bits += (bits / 2).max(64);
        }
    }

    fn step(&mut self, around: &[Surroundings], iteration: Iteration) {
        let corrections: Vec<_> =
            self.samples.iter().zip(around).map(|(sample, own)| sample.value / own.product).collect();
        let active: Vec<_> =
            (0..around.len()).filter(|&i| self.samples[i].value.log2() > self.negligible(&around[i]) + 4.0).collect();
        let steps = match iteration {
            Iteration::DurandKerner => {
                let mut steps = vec![Wide::ZERO; around.len()];
                // Each point sees the new places of those before it, which keeps far points from being thrown further.
                for &i in &active {
                    let gaps = active
                        .iter()
                        .take_while(|&&j| j < i)
                        .map(|&j| (self.centres[i].minus(&self.centres[j]), steps[j]));
                    steps[i] = gaps.fold(-corrections[i], |step, (gap, moved)| step * gap / (gap - moved));
                }
                steps
            }
            _ => aberth::on_corrections(&self.centres, &corrections, active),
        };
        for (i, step) in steps.into_iter().enumerate().filter(|(_, step)| !step.is_zero()) {
            self.place(i, self.centres[i].moved(step));
        }
    }

    /// Restarts each group of overlapping discs that hides a far smaller cluster, and says whether there was one.
    fn restart_clusters(&mut self, around: &[Surroundings]) -> bool {
        let radii: Vec<_> = around.iter().enumerate().map(|(i, own)| self.radius(i, own)).collect();
        let crowded: Vec<_> = (0..radii.len()).filter(|&i| radii[i] + around[i].crowding > -4.0).collect();
        let mut groups = UnionFind::new(radii.len());
        for (position, &i) in crowded.iter().enumerate() {
            for &j in &crowded[..position] {
                if self.centres[i].minus(&self.centres[j]).rough_log2() as f64 <= radii[i].max(radii[j]) + 2.0 {
                    groups.union(i, j);
                }
            }
        }
        let mut members = crowded;
        members.sort_by_key(|&i| groups.find(i));
        let mut restarted = false;
        for group in members.chunk_by(|&i, &j| groups.equiv(i, j)).filter(|group| group.len() > 1) {
            for (&i, centre) in
                group.iter().zip(cluster::restart(self.evaluator, &self.centres, group).unwrap_or_default())
            {
                self.place(i, centre);
                restarted = true;
            }
        }
        restarted
    }
}
