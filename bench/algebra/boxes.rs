//! Times the subdivision solver on its paper's examples.

#[path = "../../kernel/src/solvers/subdivision/problems.rs"]
mod problems;

use problems::Example;
use selvedge_kernel::subdivision::{Options, Order, Problem, Solver};
use selvedge_kernel::text::Statements;

use crate::{header, milliseconds};

/// Gives the number of marked boxes.
fn row(name: &str, (text, sides): Example, options: Options) -> usize {
    let [equations, inequalities] = Statements::parse(&text).unwrap().constraints().unwrap();
    let problem = Problem { equations, inequalities, sides: sides.iter().map(|side| side.map(Into::into)).collect() };
    let (time, cover) = milliseconds(|| problem.cover(&options).unwrap());
    let marked = cover.boxes.iter().filter(|candidate| candidate.unique).count();
    println!("| {name} | {} | {marked} | {} | {} | {time:.0} |", cover.boxes.len(), cover.reductions, cover.bisections);
    marked
}

const TITLES: [&str; 6] = ["Example", "Boxes", "Marked", "Reductions", "Bisections", "Time (ms)"];

pub fn run() {
    header(&TITLES);
    for order in [Order::AllOnce, Order::AllWhileEffective, Order::LongestWhileEffective] {
        row(&format!("Tangent line, {order:?}"), problems::tangent_line(), Options { order, ..Options::new(1e-2) });
    }
    row(
        "Tangent line, with good_lp",
        problems::tangent_line(),
        Options { solver: Solver::GoodLp, ..Options::new(1e-2) },
    );
    row("Two spheres, AllOnce", problems::two_spheres(), Options { order: Order::AllOnce, ..Options::new(1e-3) });
}

pub fn packings() {
    header(&TITLES);
    for count in 4..=20 {
        assert_eq!(row(&format!("{count} circles"), problems::random_packing(count), Options::new(1e-2)), 1);
    }
}

pub fn icosahedron() {
    header(&TITLES);
    row("Icosahedron", problems::icosahedron(), Options::new(1e-2));
}
