//! `selvedge solve` and `selvedge roots`, with the files that people give them.

use serde_json::{Value, json};

use crate::run::{Run, finish, start};

pub fn on_bytes(bytes: &[u8], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.txt"), bytes).unwrap();
    finish(start(folder.path(), &format!("{arguments} input.txt")), "")
}

#[track_caller]
pub fn answer(text: &str, arguments: &str) -> Value {
    let run = on_bytes(text.as_bytes(), &format!("{arguments} --json"));
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
    serde_json::from_str(&run.stdout).unwrap()
}

#[track_caller]
pub fn assert_fails(text: &str, arguments: &str, code: i32, message: &str) {
    let run = on_bytes(text.as_bytes(), arguments);
    assert_eq!((run.code, run.stdout.as_str()), (Some(code), ""), "{}", run.stderr);
    assert!(run.stderr.contains(message), "{}", run.stderr);
}

#[test]
fn each_engine_gives_the_same_object() {
    let expected = json!({"variables": ["y", "x"], "dimension": "finite", "complex": 4, "real": [["0", "1.0000"], ["1.5874", "-1.0000"]]});
    for engine in ["", " --engine planar", " --engine groebner", " --engine toric"] {
        assert_eq!(answer("y, x\n0\nx^2 - 1,\ny^3 + 2*x - 2\n", &format!("solve --digits 5{engine}")), expected);
    }
}

#[test]
fn empty_and_infinite_sets_are_answers() {
    assert_eq!(answer("x y = 1\nx = 0", "solve")["dimension"], "empty");
    assert_eq!(answer("x y = 1", "solve"), json!({"variables": ["x", "y"], "dimension": "infinite"}));
}

#[test]
fn the_representation_is_printed_as_equations_that_can_be_solved() {
    let printed = on_bytes(b"x^2 + y^2 = 5\nx y = 2", "solve --rur").stdout;
    assert!(printed.starts_with("4 complex roots, 4 real\nx = -2.00000000000000, y = -1.00000000000000\n"));
    let cleared = |line: &str| match (line.split_once(" = "), line.split_once(" / ")) {
        (Some((name, _)), Some((left, denominator))) => format!("{left} - {name} * {denominator} + {name}\n"),
        _ => format!("{line}\n"),
    };
    let again = answer(&printed.lines().skip(5).map(cleared).collect::<String>(), "solve --digits 1");
    let mut points: Vec<_> = again["real"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| format!("{} {}", point[1], point[2]).replace('"', ""))
        .collect();
    points.sort();
    assert_eq!(points, ["-1 -2", "-2 -1", "1 2", "2 1"]);
    assert!(answer("x y\nx (x - 1)", "solve --rur")["rur"]["polynomial"].as_array().unwrap().len() > 2);
}

#[test]
fn files_as_editors_save_them() {
    let text = "\u{feff}x, y\r\n0\r\nx² − 2,\r\ny - x\r\n";
    let little: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [text.as_bytes(), &little, &big, b"x\xb2 = 2\ry = x\r\x1a"] {
        assert_eq!(
            on_bytes(bytes, "solve --digits 3").stdout,
            "2 complex roots, 2 real\nx = -1.41, y = -1.41\nx = 1.41, y = 1.41\n"
        );
    }
}

#[test]
fn bad_input_is_refused_with_its_place() {
    assert_fails("x + y\nx ^ ^ 2", "solve", 2, "input.txt: line 2, column 5: expected a number");
    assert_fails("x >= 0", "solve", 2, "line 1, column 1: this is an inequality");
    assert_fails("", "solve", 2, "there is no polynomial");
    assert_fails("x", "solve --digits 0", 2, "1..=100000");
    assert_fails("x + y", "roots", 2, "expected one variable");
}

#[test]
fn limits_end_a_run_with_their_cause() {
    assert_fails("x^5000 = 2", "solve", 1, "up to 5000 rows, and the limit is 4096");
    assert_fails("x^30000 = 2", "roots", 1, "the degree is 30000");
    assert_fails("x - x", "roots", 1, "every number is a root");
    assert_fails("x^19000 + x + 1", "roots --digits 100000 --timeout 0.05", 1, "timeout");
}

#[test]
fn roots_come_sorted_with_their_multiplicities() {
    let root = |re, im, multiplicity| json!({"re": re, "im": im, "multiplicity": multiplicity});
    let expected = json!({"roots": [root("-0.333", "0", 1), root("0", "-1.00", 1), root("0", "1.00", 3)]});
    for method in ["aberth", "durand-kerner", "bairstow"] {
        assert_eq!(answer("(3z + 1)(z**2 + 1)(z - i)^2", &format!("roots --digits 3 --method {method}")), expected);
    }
    assert_eq!(on_bytes(b"Degree=2; Real;\n5 -2 1", "roots --digits 2").stdout, "1.0 - 2.0i\n1.0 + 2.0i\n");
}
