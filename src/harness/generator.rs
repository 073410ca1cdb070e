//! Generates exactly degenerate scenes and their near misses, as BRL-CAD databases.

use std::array::from_fn;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::ops::Pow;
use rug::{Integer, Rational};
use selvedge_brep::DegeneracyKind;
use selvedge_model::csg::{Affine, Vector};

use super::recipe::{Layout, Recipe, any_rotation};
use super::specimen::{Specimen, ratio};

/// One region of a case.
pub struct Scene {
    pub region: &'static str,
    /// The sign and the decimal exponent of the last solid's move, in millimetres.
    offset: (i32, i32),
}

/// The degenerate scene, and its near misses on both sides.
pub const SCENES: [Scene; 7] = [
    Scene { region: "exact", offset: (0, 0) },
    Scene { region: "plus-1e-3", offset: (1, -3) },
    Scene { region: "minus-1e-3", offset: (-1, -3) },
    Scene { region: "plus-1e-12", offset: (1, -12) },
    Scene { region: "minus-1e-12", offset: (-1, -12) },
    Scene { region: "plus-1e-60", offset: (1, -60) },
    Scene { region: "minus-1e-60", offset: (-1, -60) },
];

impl Scene {
    pub fn is_degenerate(&self) -> bool {
        self.offset.0 == 0
    }

    pub fn offset(&self) -> Rational {
        Rational::from(10).pow(self.offset.1) * self.offset.0
    }
}

/// The endless list of cases that a seed gives. Each round through it has every recipe once.
pub struct Generator {
    seed: u64,
    recipes: Vec<Recipe>,
}

/// A database with one region for each of the [`SCENES`].
pub struct Planted<'a> {
    pub name: String,
    pub recipe: &'a Recipe,
    pub database: String,
    /// The names of its primitives. All take part in the degeneracy.
    pub primitives: Vec<String>,
    /// Where the degeneracy is, if that is a single point.
    pub at: Option<[f64; 3]>,
}

impl Generator {
    /// Takes the recipes that pass a test, in an order that spreads every kind evenly.
    pub fn new(seed: u64, wanted: impl Fn(&Recipe) -> bool) -> Self {
        let (mut random, mut spread) = (ChaCha8Rng::seed_from_u64(seed), Vec::new());
        for kind in DegeneracyKind::ALL {
            let mut recipes: Vec<_> = Recipe::all(kind).into_iter().filter(&wanted).collect();
            recipes.shuffle(&mut random);
            let count = recipes.len();
            spread.extend(recipes.into_iter().enumerate().map(|(place, recipe)| ((place << 16) / count, recipe)));
        }
        spread.sort_by_key(|(place, _)| *place);
        Self { seed, recipes: spread.into_iter().map(|(_, recipe)| recipe).collect() }
    }

    /// The number of cases in one round.
    pub fn round(&self) -> usize {
        self.recipes.len()
    }

    pub fn case(&self, number: usize) -> Planted<'_> {
        let (recipe, mut random) = (&self.recipes[number % self.round()], ChaCha8Rng::seed_from_u64(self.seed));
        random.set_stream(number as u64 + 1);
        let Layout { solids, operator, escape, at_origin } = recipe.lay_out(&mut random);
        let scale = solids.iter().fold(Integer::from(1), |scale, solid| scale.lcm(&solid.decimal_scale())).into();
        let origin = Vector(from_fn(|_| ratio(random.random_range(-40..=40), 4)));
        let position = Affine { origin, ..any_rotation(&mut random) };
        let solids: Vec<_> = solids.into_iter().map(|solid| solid.scaled(&scale).placed(&position)).collect();

        let types: Vec<_> = recipe.surfaces.iter().map(|surface| surface.name()).collect();
        let name = format!("{number:05}_{}_{}", recipe.kind, types.join("_"));
        let primitives: Vec<_> = types.iter().zip(1..).map(|(surface, slot)| format!("{surface}.{slot}")).collect();
        let mut database = format!("title {{{name}}}\nunits mm\n");
        database.extend(solids.iter().zip(&primitives).map(|(solid, name)| solid.definition(name)));
        for scene in &SCENES {
            let moved = |(slot, solid): (usize, &Specimen)| {
                let offset = if slot + 1 == solids.len() { scene.offset() } else { Rational::new() };
                solid.clone().moved(&position.vector(&escape) * &offset).leaf(&primitives[slot])
            };
            let mut operators = [operator].into_iter().chain(std::iter::repeat('u'));
            let join = |left, right| format!("{{{} {left} {right}}}", operators.next().unwrap_or('u'));
            let tree = solids.iter().enumerate().map(moved).reduce(join).unwrap_or_default();
            database += &format!("put {} comb region yes tree {tree}\n", scene.region);
        }
        Planted { name, recipe, database, primitives, at: at_origin.then(|| position.origin.to_f64().into()) }
    }
}
