//! Times the general solvers against the evaluator's own methods, on the questions that the evaluator asks.

use std::sync::Arc;

use selvedge_kernel::number::Double;
use selvedge_kernel::numeric;
use selvedge_kernel::point::CurvePair;
use selvedge_kernel::polynomial::{Multi, Poly2, subresultants};
use selvedge_kernel::resultant::{Interpolation, sylvester};
use selvedge_kernel::roots::{Iteration, Sturm, complex_roots, real_roots};
use selvedge_kernel::subdivision::{Options, Problem};

use crate::engines::pairs;
use crate::{header, milliseconds};

const BITS: u32 = 200;

fn compare(question: &str, rival: &str, own: f64, other: f64) {
    println!("| {question} | {own:.3} | {rival} | {other:.3} |");
}

fn resultant(question: &str, [f, g]: [&Poly2; 2]) {
    let (own, chain) = milliseconds(|| subresultants(f, g));
    let (other, found) = milliseconds(|| sylvester(&f.into(), &g.into(), 1, Interpolation::Dense).to_poly2());
    assert_eq!(chain[0].clone().primitive(), found.primitive());
    compare(question, "Modular resultant", own, other);
}

pub fn run() {
    header(&["Question", "Subresultants and Descartes (ms)", "Rival", "Rival (ms)"]);
    for degree in [2, 3, 4] {
        let system = pairs(degree, BITS).remove(0);
        let [f, g] = [0, 1].map(|i| Arc::new(Multi::to_poly2(&system.polynomials()[i])));
        resultant(&format!("Resultant of curves of degree {degree}"), [&f, &g]);

        // A point's coordinate in another chart is a root of a quadratic with coefficients in the point's field.
        let chain = subresultants(&f, &g);
        let (modulus, [a, b]) = (chain[0].row(0), [0, 1].map(|power| chain[1].row(power)));
        let relation = Poly2::new([a * a, a * b, b * f.row(0)]).transposed();
        resultant(
            &format!("Norm of a quadratic, field of degree {}", modulus.degree()),
            [&Poly2::in_v(modulus), &relation],
        );

        let question = format!("Real roots, degree {}", modulus.degree());
        let (own, roots) = milliseconds(|| real_roots(modulus));
        let (other, count) = milliseconds(|| Sturm::new(modulus.clone()).count(None, None));
        compare(&question, "Sturm, only counting", own, other);
        let (other, all) = milliseconds(|| complex_roots(&modulus.clone().into(), Iteration::Aberth));
        compare(&question, "Aberth", own, other);
        assert_eq!([count, all.iter().filter(|(root, _)| root.is_real()).count()], [roots.len(); 2]);

        let question = format!("Points of curves of degree {degree}");
        let points = || CurvePair::intersect(&f, &g).iter().map(|point| point.enclose(Double)).collect::<Vec<_>>();
        let (own, _) = milliseconds(points);
        let sides = vec![[(-100).into(), 100.into()]; 2];
        let problem = Problem { equations: system.polynomials().to_vec(), inequalities: Vec::new(), sides };
        compare(&question, "Boxes", own, milliseconds(|| problem.cover(&Options::new(1e-6)).unwrap()).0);
        compare(&question, "Eigenvalues", own, milliseconds(|| numeric::solve(&system).unwrap()).0);
    }
}
