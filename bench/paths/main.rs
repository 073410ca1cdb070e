//! The steps in which the evaluator spends its time, and small parts that each lean on one of them.

use criterion::Criterion;
use selvedge_brep::{Meter, Options, degeneracies, evaluate};
use selvedge_kernel::arrangement::{Arrangement, Basis, Component};
use selvedge_kernel::polynomial::{Poly, Poly2, subresultants};
use selvedge_kernel::roots::real_roots;
use selvedge_model::csg::Csg;
use selvedge_model::{Assembly, Grouping, Selection};

const TOLERANCE: f64 = 0.0005;

const PARTS: &str = "title {Hot paths}
put brick arb8 V1 {0 0 0} V2 {4 0 0} V3 {4 3 0} V4 {0 3 0} V5 {0 0 2} V6 {4 0 2} V7 {4 3 2} V8 {0 3 2}
put wedge arb8 V1 {1 -1 1} V2 {3 -1 1} V3 {3 4 1} V4 {1 4 1} V5 {0 -1 3} V6 {4 -1 3} V7 {4 4 3} V8 {0 4 3}
put rod tgc V {2 1.5 -1} H {0 0 4} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}
put bar tgc V {-1 1.5 1} H {6 0 0} A {0 1 0} B {0 0 1} C {0 1 0} D {0 0 1}
put ring tor V {2.3 1.4 1.1} H {0.6 0 0.8} r_a 1.2 r_h 0.4
put link tor V {2.5 1.2 0.9} H {0 0.28 0.96} r_a 1.3 r_h 0.3
put planes comb region yes tree {- {l brick} {l wedge}}
put bore comb region yes tree {- {l brick} {l rod}}
put tangent-rods comb region yes tree {u {l rod} {l bar}}
put torus-and-rod comb region yes tree {- {l ring} {l rod}}
put two-tori comb region yes tree {u {l ring} {l link}}
";

fn part(name: &str) -> Csg {
    let database = selvedge_io::parse("parts", PARTS.as_bytes()).unwrap().into();
    let selection = Selection {
        objects: vec![name.into()],
        grouping: Grouping::Fused,
        tolerance: TOLERANCE,
        ..Selection::default()
    };
    let assembly = Assembly::new(&database, &selection).unwrap();
    assembly.lower(&assembly.parts()[0]).unwrap().csg
}

/// A dense curve of this degree in each variable, with scattered coefficients of 53 bits.
fn dense(degree: i64, seed: i64) -> Poly2 {
    let coefficient = |i: i64, j: i64| (seed + 17 * i + 101 * j).pow(3).wrapping_mul(0x5851_f42d_4c95_7f2d) >> 11;
    Poly2::new((0..=degree).map(|j| Poly::new((0..=degree).map(|i| coefficient(i, j)))))
}

fn algebra(criterion: &mut Criterion) {
    for degree in [2, 4] {
        let [f, g] = [1, 2].map(|seed| dense(degree, seed));
        criterion.bench_function(&format!("subresultants/{degree}"), |bench| bench.iter(|| subresultants(&f, &g)));
        let resultant = subresultants(&f, &g)[0].row(0).clone();
        criterion.bench_function(&format!("real roots/{}", resultant.degree()), |bench| {
            bench.iter(|| real_roots(&resultant))
        });
    }
    let circle =
        |k: i64| Poly2::new([vec![k * k + k % 3 * (k % 3) - 9, -2 * k, 1], vec![-2 * (k % 3)], vec![1]].map(Poly::new));
    let circles: Vec<_> = (0..12).map(circle).collect();
    let pairs = |all: &[Component]| (0..all.len()).flat_map(|j| (0..j).map(move |i| [i, j])).collect();
    criterion.bench_function("arrangement/12 circles", |bench| {
        bench.iter(|| Arrangement::new(Basis::new(&circles), [false; 2], pairs, |_, _| true).cells())
    });
}

fn solids(criterion: &mut Criterion) {
    let (options, meter) = (Options { tolerance: TOLERANCE, verify: false }, Meter::new(None));
    for name in ["planes", "bore", "tangent-rods", "torus-and-rod", "two-tori"] {
        let csg = part(name);
        let brep = evaluate(&csg, &options, &meter).result.unwrap();
        let mut group = criterion.benchmark_group(name);
        group.bench_function("evaluate", |bench| bench.iter(|| evaluate(&csg, &options, &meter)));
        group.bench_function("measure", |bench| bench.iter(|| brep.measure(&meter)));
        group.bench_function("detect", |bench| bench.iter(|| degeneracies(&csg, TOLERANCE, &meter)));
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    algebra(&mut criterion);
    solids(&mut criterion);
    criterion.final_summary();
}
