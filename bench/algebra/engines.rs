//! Times the exact engines against each other within one process, on the cases of the paper on the RUR.

use std::hint::black_box;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use selvedge_kernel::number::{Bits, Double};
use selvedge_kernel::point::CurvePair;
use selvedge_kernel::polynomial::Multi;
use selvedge_kernel::solve::{Engine, Solutions, System};
use selvedge_kernel::text::Statements;

use crate::{header, milliseconds};

const ENGINES: [Engine; 3] = [Engine::Planar, Engine::Groebner, Engine::Toric];

const CASES: [&str; 4] = [
    "1 + 2x - 2x^2 y - 5x y + x^2 + 3x^3 y\n2 + 6x - 6x^2 y - 11x y + 4x^2 + 5x^3 y",
    "x^3 - 3x^2 + 3x - y^2 + 2y - 2\nx - y",
    "x^3 - 3x y + y^3\nx - y",
    "x^2 + y^2 + z^2 = 1\n(x - 2)^2 + y^2 + z^2 = 1",
];

/// Solves a system as far as enclosures of its real roots, and gives their number.
fn solve(system: &System, engine: Engine) -> usize {
    let Solutions::Finite(roots) = system.solve_with(engine).unwrap() else { return 0 };
    black_box(roots.real_roots().iter().map(|root| root.enclose(Bits(0))).collect::<Vec<_>>()).len()
}

/// Some pairs of dense plane curves.
pub fn pairs(degree: u32, bits: u32) -> Vec<System> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut number = || (0..bits).fold(Integer::ZERO, |high, _| high * 2 + random.random_range(-1..=1));
    let powers = || (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| [i, j][..].into()));
    let mut curve = || Multi::new(2, powers().map(|exponents| (exponents, number().into())));
    (0..40 / degree).map(|_| System::new(2, [curve(), curve()])).collect()
}

pub fn run() {
    header(&["Case", "`solve` (ms)", "Toric engine (ms)", "Toric, with a point on each component (ms)"]);
    for (number, text) in (1..).zip(CASES) {
        let statements = Statements::parse(text).unwrap();
        let system = System::new(statements.variables.len(), statements.equations().unwrap());
        let [fastest, toric] =
            [system.fastest_engine(), Engine::Toric].map(|engine| milliseconds(|| solve(&system, engine)).0);
        let (witnesses, _) = milliseconds(|| system.witnesses().unwrap().unwrap().real_roots());
        println!("| F{number} | {fastest:.2} | {toric:.2} | {witnesses:.2} |");
    }
    header(&["Degree", "Bits", "Hybrid point (ms)", "Planar (ms)", "Gröbner (ms)", "Toric (ms)", "Toric / hybrid"]);
    for (degree, bits) in [(2, 54), (2, 97), (2, 309), (2, 402), (4, 53), (8, 10), (12, 10)] {
        let systems = pairs(degree, bits);
        let curves: Vec<[_; 2]> =
            systems.iter().map(|system| [0, 1].map(|i| system.polynomials()[i].to_poly2())).collect();
        let hybrid = |[f, g]: &[_; 2]| {
            let points = CurvePair::intersect(f, g);
            black_box(points.iter().map(|point| point.enclose(Double)).collect::<Vec<_>>()).len()
        };
        let (hybrid, expected) =
            milliseconds(|| curves.iter().map(|pair| hybrid(&pair.clone().map(Into::into))).sum::<usize>());
        let [planar, groebner, toric] = ENGINES.map(|engine| {
            let (time, found) = milliseconds(|| systems.iter().map(|system| solve(system, engine)).sum::<usize>());
            assert_eq!(found, expected);
            time
        });
        let each = [hybrid, planar, groebner, toric].map(|time| format!("{:.3}", time / systems.len() as f64));
        println!("| {degree} | {bits} | {} | {:.0} |", each.join(" | "), toric / hybrid);
    }
}
