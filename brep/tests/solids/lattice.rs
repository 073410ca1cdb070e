//! Random trees of primitives on a small integer lattice, where nearly every contact is degenerate.
//!
//! `SELVEDGE_SCENES=FIRST..END` runs those seeds in place of the short default range.

use std::array::from_fn;
use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use rug::Rational;
use selvedge_brep::{Meter, evaluate_without_pruning};
use selvedge_model::csg::{Affine, PipePoint, Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome};

pub struct Dice {
    random: ChaCha8Rng,
    /// Makes the primitives of the family under test. The rest are planes and quadrics.
    special: fn(&mut Dice) -> Model,
}

impl Dice {
    pub fn new(seed: u64, special: fn(&mut Dice) -> Model) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed), special }
    }

    pub fn roll(&mut self, low: i32, high: i32) -> i32 {
        self.random.random_range(low..=high)
    }

    fn point(&mut self) -> [i32; 3] {
        from_fn(|_| self.roll(-1, 1))
    }

    fn size(&mut self) -> i32 {
        self.roll(1, 2)
    }

    fn along(&mut self, axis: usize) -> Vector {
        &Vector::axis(axis) * &exact(self.size())
    }

    /// Permutes and mirrors the axes, and moves to a lattice point.
    fn pose(&mut self) -> Affine {
        let first = self.roll(0, 2) as usize;
        Affine {
            axes: from_fn(|i| &Vector::axis((first + i) % 3) * &exact(2 * self.roll(0, 1) - 1)),
            origin: vector(self.point()),
        }
    }

    pub fn quadric(&mut self) -> Model {
        let (base, height) = (Vector::default(), &Vector::axis(2) * &exact(self.roll(1, 3)));
        let asymptote = (self.roll(0, 1) == 0).then(|| exact(self.size()));
        let radii = [self.size(), self.size()].map(exact);
        match self.roll(0, 19) {
            0..=3 => block([0, -1, -1], [self.size(), self.size(), self.roll(0, 2)]),
            4 => tetrahedron([
                [0, 0, 0],
                [self.size(), 0, self.roll(-1, 0)],
                [self.roll(-1, 0), self.size(), 0],
                [0, self.roll(0, 1), 2],
            ]),
            5..=7 => ball([0; 3], self.size()),
            8..=10 => rod([0, 0, -1], 2, self.roll(1, 4), self.size()),
            11 | 12 => cone([0; 3], 2, self.size(), [self.size(), self.roll(0, 1)]),
            13 => Primitive::Ellipsoid { centre: base, axes: from_fn(|i| self.along(i)) }.into(),
            14 => {
                let (axes, shrink) = (from_fn(|i| self.along(i)), exact(self.roll(0, 2)) / 2);
                let top = axes.each_ref().map(|axis| axis * &shrink);
                Primitive::Cone { base, height: vector([self.roll(-1, 1), self.roll(0, 1), 2]), axes, top }.into()
            }
            15 => Primitive::Particle { base, height, radii: [exact(1), exact(self.roll(0, 2))] }.into(),
            16 => Primitive::ConicCylinder {
                base,
                height,
                breadth: self.along(1),
                half_width: exact(self.size()),
                asymptote,
            }
            .into(),
            17 => Primitive::Dome { base, height, major: Vector::axis(0), radii, asymptote }.into(),
            18 => Primitive::Hyperboloid {
                base,
                height: &height * &exact(2),
                major: self.along(0),
                minor: exact(2),
                neck: exact(0.5),
            }
            .into(),
            _ => ball([0; 3], 2) & half([self.roll(-1, 1), self.roll(0, 1), 1], self.roll(0, 1)),
        }
    }

    /// Ring, horn and spindle tori.
    pub fn torus(&mut self) -> Model {
        ring([0; 3], 2, self.size(), if self.roll(0, 4) == 0 { 2 } else { 1 })
    }

    pub fn other_quartic(&mut self) -> Model {
        if self.roll(0, 3) == 0 {
            let (centre, axis, major) = (Vector::default(), Vector::axis(2), &Vector::axis(2) * &exact(2));
            return Primitive::EllipticTorus { centre, axis, radius: exact(2), major, minor: exact(1) }.into();
        }
        let top = [&Vector::axis(0) * &exact(self.roll(0, 2)), Vector::axis(1)];
        Primitive::Cone {
            base: Vector::default(),
            height: self.along(2),
            axes: [Vector::axis(0), &Vector::axis(1) * &exact(3)],
            top,
        }
        .into()
    }

    pub fn composite(&mut self) -> Model {
        let points = [[0, 0], [2, 0], [2, 2], [1, 1], [0, 2]].map(|point| point.map(Rational::from)).to_vec();
        let mut segments: Vec<_> = (0..5).map(|start| Segment::Line { start, end: (start + 1) % 5 }).collect();
        if self.roll(0, 1) == 0 {
            segments[1] = Segment::Arc { start: 1, end: 2, radius: exact(1), centre_left: true, clockwise: false };
        }
        let kind = self.roll(0, 5);
        if kind == 0 && self.roll(0, 1) == 0 {
            segments.splice(2.., [Segment::Bezier(vec![2, self.roll(2, 3) as usize, 4, 0])]);
        }
        let (base, profile) = (Vector::default(), Profile { points, segments });
        match kind {
            0 => Primitive::Extrusion { base, height: self.along(2), axes: from_fn(Vector::axis), profile }.into(),
            1 => {
                Primitive::Revolution { base, axis: Vector::axis(2), radial: Vector::axis(0), angle: exact(7), profile }
                    .into()
            }
            2 => {
                let corner = |at| PipePoint { at: vector(at), outer: exact(2), inner: exact(0), bend: exact(2) };
                Primitive::Pipe([[-2, 0, 0], [1, 0, 0], [1, 2, 0]].map(corner).into()).into()
            }
            _ => {
                // An octahedron whose upper tip may be pushed flat or inside out.
                let tips =
                    [[2, 0, 0], [0, self.size(), 0], [-1, 0, 0], [0, -1, 0], [0, 0, self.roll(-1, 1)], [0, 0, -2]];
                let triangles = (0..4).flat_map(|i| [4, 5].map(|tip| [i, (i + 1) % 4, tip])).collect();
                Primitive::Mesh { points: tips.map(vector).into(), triangles }.into()
            }
        }
    }

    pub fn tree(&mut self, leaves: i32, special: bool) -> Model {
        if leaves == 1 {
            return if special || self.roll(0, 3) == 0 { (self.special)(self) } else { self.quadric() }
                .placed(&self.pose());
        }
        let share = self.roll(1, leaves - 1);
        let (left, right) = (self.tree(share, special), self.tree(leaves - share, false));
        match self.roll(0, 4) {
            0 | 1 => left | right,
            2 | 3 => left - right,
            _ => left & right,
        }
    }
}

fn check_scene(seed: u64, special: fn(&mut Dice) -> Model) -> Result<(), String> {
    let mut dice = Dice::new(seed, special);
    let [a, b] = [true, false].map(|special| {
        let leaves = dice.roll(1, 3);
        dice.tree(leaves, special)
    });
    let turn = Affine { origin: vector([0.3, -7.0, 2.25]), ..rotation(from_fn(|_| dice.roll(1, 5))) };
    let evaluate = |name: &str, model: &Model, tolerance| {
        Outcome::of(model, tolerance).map_err(|error| format!("{name}: {error} in {model}"))
    };

    let models = [
        ("A ∪ B", a.clone() | b.clone()),
        ("A ∩ B", a.clone() & b.clone()),
        ("A - B", a.clone() - b.clone()),
        ("A", a),
        ("B", b),
    ];
    let mut outcomes = Vec::new();
    for (name, model) in &models {
        outcomes.push(evaluate(name, model, 0.0)?);
    }
    let [union, common, rest, a, b] = from_fn(|i| outcomes[i].mass.volume);
    if (union + common - a - b).abs().max((rest + common - a).abs()) > 1e-9 * (a + b) {
        return Err(format!("the volumes do not add up: {:?}", [union, common, rest, a, b]));
    }

    let (name, model) = &models[seed as usize % 3];
    let plain = &outcomes[seed as usize % 3];
    plain.mesh(0.01).map_err(|error| format!("{name}: {error}"))?;
    for (change, changed) in [("turned", model.clone().placed(&turn)), ("reordered", model.clone().reordered())] {
        let other = evaluate(&format!("{name} {change}"), &changed, 0.0)?;
        if other.counts() != plain.counts()
            || (other.mass.area - plain.mass.area).abs() > 1e-9 * plain.mass.area + 1e-12
        {
            return Err(format!(
                "{name} has {:?} and the area {}, but {change} {:?} and {}",
                plain.counts(),
                plain.mass.area,
                other.counts(),
                other.mass.area
            ));
        }
    }

    // Rounded placements turn every contact into a near miss, which snapping closes or leaves as a sliver.
    let (digits, tolerance) =
        [(16, DEFAULT_TOLERANCE), (7, DEFAULT_TOLERANCE), (4, DEFAULT_TOLERANCE), (16, 0.0)][seed as usize % 4];
    let name = format!("{name} to {digits} digits, at the tolerance {tolerance}");
    let noisy = evaluate(&name, &model.clone().placed(&turn).rounded(digits), tolerance)?;
    noisy.mesh(0.01).map_err(|error| format!("{name}: {error}"))?;
    if (noisy.mass.volume - plain.mass.volume).abs()
        > (tolerance + 1e-9) * (outcomes[3].mass.area + outcomes[4].mass.area + 1.0)
    {
        return Err(format!("{name} has the volume {}, and not {}", noisy.mass.volume, plain.mass.volume));
    }
    Ok(())
}

pub fn seeds(default: Range<u64>) -> Range<u64> {
    std::env::var("SELVEDGE_SCENES").map_or(default, |range| {
        let (first, end) = range.split_once("..").expect("SELVEDGE_SCENES is FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    })
}

fn check_scenes(default: Range<u64>, special: fn(&mut Dice) -> Model) {
    let seeds = seeds(default);
    let failed = |seed| {
        check_scene(seed, special)
            .err()
            .map(|error| format!("scene {seed}: {error}"))
            .inspect(|line| eprintln!("{line}"))
    };
    let failures = seeds.clone().into_par_iter().filter_map(failed).count();
    assert_eq!(failures, 0, "of the scenes {seeds:?}");
}

#[test]
fn pruning_changes_no_result() {
    let families = [Dice::quadric, Dice::torus, Dice::quadric, Dice::composite, Dice::quadric, Dice::other_quartic];
    (0..36).into_par_iter().for_each(|seed| {
        let mut dice = Dice::new(seed, families[seed as usize % 6]);
        let far = Affine { origin: vector([1e6, -7.0, 0.3]), ..rotation(from_fn(|_| dice.roll(1, 5))) };
        let model = dice.tree(3, true);
        let (model, tolerance) = if seed % 4 == 0 { (model.placed(&far), DEFAULT_TOLERANCE) } else { (model, 0.0) };
        let (pruned, meter) = (Outcome::of(&model, tolerance).unwrap(), Meter::new(None));
        let whole = evaluate_without_pruning(&model.csg(), tolerance, &meter).unwrap();
        assert_eq!(pruned.brep.counts(), whole.counts(), "{model}");
        let mass = whole.measure(&meter).unwrap();
        assert!((pruned.mass.volume - mass.volume).abs() <= pruned.mass.error.volume + mass.error.volume, "{model}");
        assert!((pruned.mass.area - mass.area).abs() <= pruned.mass.error.area + mass.error.area, "{model}");
    });
}

#[test]
fn planes_and_quadrics() {
    check_scenes(0..60, Dice::quadric);
}

#[test]
fn with_tori() {
    check_scenes(0..12, Dice::torus);
}

#[test]
fn a_sphere_that_all_but_holds_a_meridian_of_a_torus() {
    check_scene(1445, Dice::torus).unwrap();
}

#[test]
fn a_long_vertex_on_two_curves_of_a_torus() {
    check_scene(1169, Dice::torus).unwrap();
}

#[test]
fn a_vertex_whose_polynomial_has_a_repeated_complex_factor() {
    check_scene(1365, Dice::torus).unwrap();
}

#[test]
fn edges_within_rounding_of_a_chisel_s_own() {
    [103, 143].into_iter().for_each(|seed| check_scene(seed, Dice::other_quartic).unwrap());
}

#[test]
fn with_other_quartics() {
    check_scenes(0..6, Dice::other_quartic);
}

#[test]
fn with_composite_solids() {
    check_scenes(0..12, Dice::composite);
}
