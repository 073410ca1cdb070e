//! Files and parts that are large enough to be shared out give the same bytes and messages on any number of threads.

use std::f64::consts::PI;

use crate::run::{Run, assert_close, run_in};

/// Runs a command on one thread and on three, and gives the last run. `a.step` is compared too, if it is written.
fn on_any_threads(model: &str, arguments: &str) -> Run {
    let [one, three] = [1, 3].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        let run = run_in(folder.path(), model, &format!("eval - {arguments} --json --threads {threads}"));
        (std::fs::read(folder.path().join("a.step")).ok(), run)
    });
    assert_eq!((&one.1.stderr, one.1.column("volume")), (&three.1.stderr, three.1.column("volume")));
    assert!(one.0 == three.0);
    three.1
}

fn balls(range: std::ops::Range<usize>) -> String {
    range.map(|i| format!("put ball{i} sph V {{{} 0 0}} A {{1 0 0}} B {{0 1 0}} C {{0 0 1}}\n", 3 * i)).collect()
}

#[test]
fn a_line_that_only_looks_like_a_command_is_none_and_errors_keep_their_lines() {
    let hidden = "title {two\nput ghost sph V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 1}\n}\n";
    let faults = "put bad sph V {0 0 zero}\nput ball7 half N {0 0 1} d 0\n";
    let region = "put r comb region yes \\\n tree {u {l ball3999} {l ghost}}\n";
    let run = on_any_threads(&[&balls(0..2000), hidden, faults, &balls(2000..4000), region].concat(), "r");
    assert_close(&run.parts()[0]["volume"], 4.0 * PI / 3.0);
    assert!(run.stdout.contains("'ghost' is missing"), "{}", run.stdout);
    for expected in ["2010", "'zero' is not a number", "2011", "also defined at"] {
        assert!(run.stderr.contains(expected), "{}", run.stderr);
    }
}

/// A tetrahedron whose last three corners come after many that it does not use.
fn long_mesh(spare: impl Fn(usize) -> &'static str) -> String {
    let points: String = (0..20_000).map(spare).collect();
    let triangles = "{0 20001 20000} {0 20000 20002} {0 20002 20001} {20000 20001 20002}";
    format!("put mesh bot mode volume orient rh V {{{points}{{6 0 0}} {{0 1 0}} {{0 0 1}}}} F {{{triangles}}}\n")
}

#[test]
fn a_long_list_keeps_its_order_and_gives_its_first_error() {
    assert_close(&on_any_threads(&long_mesh(|_| "{0 0 0} "), "mesh").parts()[0]["volume"], 1.0);
    let faulty = long_mesh(|index| match index {
        9_000 => "{0 0} ",
        19_000 => "{0 0 x} ",
        _ => "{0 0 0} ",
    });
    assert!(on_any_threads(&faulty, "mesh").stderr.contains("2 numbers instead of 3"));
}

#[test]
fn a_plate_with_many_holes_has_one_step_file() {
    let mut model = "put s arb8 V1 {0 0 0} V2 {300 0 0} V3 {300 3 0} V4 {0 3 0} ".to_string();
    model += "V5 {0 0 1} V6 {300 0 1} V7 {300 3 1} V8 {0 3 1}\n";
    let mut tree = "{l s}".to_string();
    for i in 0..149 {
        model += &format!("put h{i} tgc V {{{} 1 -1}} H {{0 0 3}} ", 2 * i + 2);
        model += "A {.5 0 0} B {0 .5 0} C {.5 0 0} D {0 .5 0}\n";
        tree = format!("{{- {tree} {{l h{i}}}}}");
    }
    let run = on_any_threads(&format!("{model}put r comb region yes tree {tree}\n"), "r -o a.step");
    assert_close(&run.parts()[0]["volume"], 900.0 - 149.0 * PI / 4.0);
    assert_eq!(run.parts()[0]["files"][0], "a.step");
}
