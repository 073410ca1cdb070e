//! Results that are changed a little and evaluated again, against the same tree evaluated at once.

use std::sync::Arc;

use selvedge_brep::rounded::RESOLUTION;
use selvedge_brep::{Brep, Location, Meter, Options, Snapped, evaluate_and_keep};
use selvedge_model::csg::{Csg, Operator};

use crate::lattice::{Dice, seeds};
use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome};

struct Step {
    csg: Csg,
    brep: Arc<Brep>,
    snapped: Snapped,
    /// How many questions the evaluation asked.
    questions: u64,
}

impl Step {
    fn new(csg: Csg) -> Self {
        let meter = Meter::new(None);
        let (evaluation, snapped) =
            evaluate_and_keep(&csg, &Options { tolerance: DEFAULT_TOLERANCE, verify: false }, &meter);
        Self {
            csg,
            brep: evaluation.result.unwrap().into(),
            snapped: snapped.unwrap(),
            questions: meter.rungs().interval,
        }
    }

    fn then(&self, operator: Operator, operand: &Model) -> Self {
        let mut csg = Csg::default();
        let trees = [self.snapped.settle(&self.csg, self.brep.clone()), operand.csg()];
        let [old, new] = trees.map(|tree| csg.graft(&tree, Clone::clone));
        csg.combine(operator, old, new);
        Self::new(csg)
    }
}

#[test]
fn the_sixtieth_hole_costs_no_more_than_the_fifth() {
    let (mut step, mut questions) = (Step::new(block([0, 0, 0], [30, 18, 1])), Vec::new());
    for hole in 0..60 {
        step = step.then(
            Operator::Difference,
            &rod([1.5 + 3.0 * f64::from(hole % 10), 1.5 + 3.0 * f64::from(hole / 10), -1.0], 2, 3, 1),
        );
        questions.push(step.questions);
    }
    assert!(questions[59] < 2 * questions[4], "{questions:?}");
    let (mass, holes) = (step.brep.measure(&Meter::new(None)).unwrap(), 60.0 * std::f64::consts::PI);
    assert!((mass.volume - (540.0 - holes)).abs() < 1e-9 && (mass.area - (1080.0 + 96.0)).abs() < 1e-9, "{mass:?}");
    let places =
        [[28.5, 16.5, 0.5], [29.5, 16.5, 0.5], [29.7, 16.5, 0.5]].map(|at| step.snapped.locate(&vector(at)).unwrap());
    assert_eq!(places, [Location::Outside, Location::Boundary, Location::Inside]);
}

/// Something small that may be in a slab from 0 to 2, on it, through it or away from it.
fn feature(dice: &mut Dice) -> Model {
    let model = match dice.roll(0, 5) {
        0 | 1 => rod([0; 3], 2, dice.roll(1, 4), 1),
        2 => block([-1, -1, 0], [1, 1, dice.roll(1, 4)]),
        3 => rod([0; 3], 2, 4, 1) - rod([0; 3], 2, 4, 0.5),
        4 => ball([0; 3], 0.75),
        _ => cone([0; 3], 2, dice.roll(1, 3), [1, 0]),
    };
    model.moved([3 * dice.roll(0, 5) + dice.roll(0, 3) / 3, 3 * dice.roll(0, 4), dice.roll(-2, 2)])
}

#[test]
fn random_edits_give_what_the_whole_tree_gives() {
    let (meter, mut cheap) = (Meter::new(None), 0);
    for seed in seeds(0..8) {
        let mut dice = Dice::new(seed, Dice::quadric);
        let mut model = block([0, -2, 0], [18, 15, 2]) | block([-1, -2, 0], [0, 0, 9]);
        let mut step = Step::new(model.csg());
        for _ in 0..10 {
            let (operand, adds) = (feature(&mut dice), dice.roll(0, 2) == 0);
            step = step.then(if adds { Operator::Union } else { Operator::Difference }, &operand);
            model = if adds { model | operand } else { model - operand };
        }
        cheap += usize::from(2 * step.questions < Step::new(model.csg()).questions);
        let (whole, mass) = (Outcome::of(&model, DEFAULT_TOLERANCE).unwrap(), step.brep.measure(&meter).unwrap());
        assert_eq!(step.brep.counts(), whole.brep.counts(), "{model}");
        let measures =
            |mass: selvedge_brep::MassProperties| [mass.volume, mass.area, mass.centroid[0], mass.inertia[0][1]];
        assert!(
            measures(mass).iter().zip(measures(whole.mass)).all(|(a, b)| (a - b).abs() < 1e-8 * (1.0 + b.abs())),
            "{model}"
        );
        let faces = |brep: &Brep| {
            let mut faces: Vec<_> =
                brep.faces.values().map(|face| (face.primitives.to_vec(), face.loops.len())).collect();
            faces.sort();
            faces
        };
        assert_eq!(faces(&step.brep), faces(&whole.brep), "{model}");
        for [point, normal] in step.brep.faces.keys().map(|face| step.brep.sample(face)) {
            let behind = vector([0, 1, 2].map(|i| point[i] - 1e-6 * normal[i]));
            assert_eq!(step.snapped.locate(&behind), Ok(Location::Inside), "{model}");
        }
        assert!(!step.brep.mesh(None, &meter).unwrap().triangles.is_empty());
        assert_eq!(step.brep.rounded(RESOLUTION, &mass, &meter).unwrap().solids.len(), whole.brep.solids.len());
    }
    assert!(cheap > 0, "no edit was evaluated on its own");
}
