//! Benchmarks of the algebra that run within one process, on one thread. Names on the command line choose some.

mod boxes;
mod engines;
mod evaluator;
mod patches;
mod resultants;

use cpu_time::ProcessTime;

const BENCHMARKS: &[(&str, fn())] = &[
    ("engines", engines::run),
    ("evaluator", evaluator::run),
    ("boxes", boxes::run),
    ("packings", boxes::packings),
    ("icosahedron", boxes::icosahedron),
    ("patches", patches::run),
];

/// The least processor time of five runs, or of fewer once they add up to a second; and the result.
fn milliseconds<T>(mut job: impl FnMut() -> T) -> (f64, T) {
    let (first, mut times) = (ProcessTime::now(), Vec::new());
    loop {
        let start = ProcessTime::now();
        let result = job();
        times.push(start.elapsed().as_secs_f64() * 1e3);
        if times.len() == 5 || first.elapsed().as_secs() > 0 {
            return (times.into_iter().fold(f64::INFINITY, f64::min), result);
        }
    }
}

fn header(titles: &[&str]) {
    println!("\n| {} |\n|{}", titles.join(" | "), "---|".repeat(titles.len()));
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let chosen: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    if chosen == ["sylvester"] {
        return resultants::from_input();
    }
    BENCHMARKS
        .iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|choice| choice == name))
        .for_each(|(_, run)| run());
}
