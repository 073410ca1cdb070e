//! Sums of volumes and masses with their moments. Each is kept about its own centre, so far parts lose no digits.

use std::collections::BTreeMap;

use nalgebra::{Matrix3, Vector3};
use selvedge_model::{Census, Placing};

use crate::Measures;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) weight: f64,
    pub(super) centre: Vector3<f64>,
    second: Matrix3<f64>,
}

impl Moments {
    fn new(measures: &Measures, density: f64) -> Self {
        let inertia = Matrix3::from(measures.inertia);
        let second = (Matrix3::from_diagonal_element(inertia.trace() / 2.0) - inertia) * density;
        Self { weight: measures.volume * density, centre: measures.centroid.into(), second }
    }

    fn placed(&self, Placing { linear, offset, .. }: &Placing) -> Self {
        if *linear == Matrix3::identity() {
            return Self { centre: self.centre + offset, ..*self };
        }
        let growth = linear.determinant().abs();
        let second = linear * self.second * linear.transpose() * growth;
        Self { weight: self.weight * growth, centre: linear * self.centre + offset, second }
    }

    fn add(&mut self, other: &Self) {
        if self.weight == 0.0 {
            *self = *other;
        } else if other.weight != 0.0 {
            let (gap, share) = (other.centre - self.centre, other.weight / (self.weight + other.weight));
            self.second += other.second + gap * gap.transpose() * (self.weight * share);
            self.centre += gap * share;
            self.weight += other.weight;
        }
    }

    pub(super) fn inertia(&self) -> [[f64; 3]; 3] {
        (Matrix3::from_diagonal_element(self.second.trace()) - (self.second + self.second.transpose()) / 2.0).into()
    }
}

/// The sums over some instances.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    /// Those that have a solid, and those that could not be evaluated.
    pub(super) counts: [u64; 2],
    pub(super) volume: Moments,
    /// In kilograms.
    pub(super) mass: Moments,
    pub(super) lacks_density: bool,
}

impl Tally {
    /// For one part, with its density in g/cm³.
    pub(super) fn new(measures: Option<&Measures>, density: Option<f64>) -> Self {
        match measures {
            None => Self { counts: [0, 1], ..Self::default() },
            Some(measures) if measures.faces == 0 => Self::default(),
            Some(measures) => {
                let [volume, mass] =
                    [1.0, 1e-6 * density.unwrap_or(0.0)].map(|density| Moments::new(measures, density));
                Self { counts: [1, 0], volume, mass, lacks_density: density.is_none() }
            }
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.counts = [0, 1].map(|i| self.counts[i].saturating_add(other.counts[i]));
        self.volume.add(&other.volume);
        self.mass.add(&other.mass);
        self.lacks_density |= other.lacks_density;
    }

    /// The tally of each group over all instances, given the group and the tally of each part.
    pub(super) fn of_all(census: &Census, parts: Vec<(usize, Self)>) -> Vec<(usize, Self)> {
        let mut uses = vec![0usize; parts.len() + census.groups.len()];
        census.groups.iter().flatten().for_each(|placing| uses[placing.node] += 1);
        let mut nodes = Vec::from_iter(parts.into_iter().map(|part| vec![part]));
        for members in &census.groups {
            let mut sums = BTreeMap::<usize, Self>::new();
            for placing in members {
                for (group, own) in &nodes[placing.node] {
                    sums.entry(*group).or_default().add(&Self {
                        volume: own.volume.placed(placing),
                        mass: own.mass.placed(placing),
                        ..*own
                    });
                }
                uses[placing.node] -= 1;
                if uses[placing.node] == 0 {
                    nodes[placing.node] = Vec::new();
                }
            }
            nodes.push(sums.into_iter().collect());
        }
        nodes.pop().unwrap_or_default()
    }
}
