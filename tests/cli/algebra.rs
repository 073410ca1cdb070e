//! `solve --box`, `solve --numeric`, `implicitize`, `trace` and `arrange`.

use serde_json::json;

use crate::run::{finish, start};
use crate::solve::{answer, assert_fails, on_bytes};

#[test]
fn a_box_with_an_inequality_keeps_one_marked_root() {
    for options in ["", " --order once --lp good-lp", " --order longest"] {
        let cover = answer("x^2 + y^2 = 2\nx = y\nx >= 0", &format!("solve --box=-2:2,-5/2:2.5 --width 1e-6{options}"));
        assert_eq!(cover["unique"], json!([true]));
        let [low, high] = [0, 1].map(|end| cover["boxes"][0][1][end].as_f64().unwrap());
        assert!(low <= 1.0 && 1.0 <= high && high - low <= 1e-6 && cover["reductions"].as_u64() > Some(0));
    }
}

#[test]
fn a_bad_box_is_refused() {
    assert_fails("x + y", "solve --box=0:1", 2, "the box has 1 side, and the input has 2 variables (x, y)");
    assert_fails("x", "solve --box=1:0", 2, "has its higher end first");
    assert_fails("x", "solve --box=0:one", 2, "`one` is not a number");
    assert_fails("x", "solve --width 1", 2, "--box");
    assert_fails("x - y", "solve --box=0:1,0:1 --max-boxes 9", 1, "the limit of 9 boxes");
    assert_fails("x - y", "trace --box=0:1,1:1", 2, "no length");
    assert_fails("x - y\nx", "trace --box=0:1,0:1", 2, "2 equations in 2 variables");
    assert_fails("x + y + z", "arrange --box=0:1,0:1,0:1", 2, "two variables");
}

#[test]
fn numeric_roots_within_a_box() {
    let found = answer("x^2 + y^2 = 5\nx y = 2", "solve --numeric --digits 6 --box=0:9,0:9");
    assert_eq!(
        (&found["complex"], &found["real"]),
        (&json!(4), &json!([["1.00000", "2.00000"], ["2.00000", "1.00000"]]))
    );
    assert_fails("(x - 1)(x - 1 - 1e-30)", "solve --numeric", 1, "solve it exactly");
}

#[test]
fn the_equation_of_a_sphere() {
    let sphere = "x = 2s/(1 + s^2 + t^2)\ny = 2t/(1 + s^2 + t^2)\nz = 1 - 2/(1 + s^2 + t^2)";
    let terms = json!([["1", [2, 0, 0]], ["1", [0, 2, 0]], ["1", [0, 0, 2]], ["-1", [0, 0, 0]]]);
    assert_eq!(answer(sphere, "implicitize")["terms"], terms);
    assert_eq!(on_bytes(b"x = s\ny = t\nz = s t/3", "implicitize").stdout, "x*y - 3*z = 0\n");
    assert_fails("x = s\ny = t", "implicitize", 2, "`z = ...` is missing");
    assert_fails("x = s\ny = t\nz = x", "implicitize", 2, "line 3, column 1");
    assert_fails("x = s\ny = s\nz = 1", "implicitize", 1, "not a surface");
}

#[test]
fn a_folium_is_traced_through_its_node() {
    for options in ["", " --method eigenvalues"] {
        let folium = answer("x^3 + y^3 = 3x y", &format!("trace --box -3:3,-3:3{options}"));
        assert_eq!((folium["branches"].as_array().unwrap().len(), &folium["singular"]), (3, &json!([[0.0, 0.0]])));
    }
    assert!(
        on_bytes(b"x^2 + y^2 = 1\nz", "trace --box=-2:2,-2:2,-2:2")
            .stdout
            .starts_with("# 1 branch and 0 singular points, in x y z\n\n# loop\n")
    );
}

#[test]
fn an_arrangement_is_counted_and_drawn() {
    let folder = tempfile::tempdir().unwrap();
    let run = finish(start(folder.path(), "arrange - --box=-2:2,-2:2 -o cells.svg"), "x^2 + y^2 = 1\ny = 1\nx = 0");
    assert_eq!(run.stdout, "6 faces, 7 edges, 2 vertices\n");
    let picture = std::fs::read_to_string(folder.path().join("cells.svg")).unwrap();
    assert_eq!(
        ["face", "edge", "vertex"].map(|class| picture.matches(&format!("class=\"{class}\"")).count()),
        [6, 7, 2]
    );
    assert_eq!(answer("y^2 = 1", "arrange --box=-2:2,-2:2"), json!({"faces": 3, "edges": 2, "vertices": 0}));
    assert_fails("x", "arrange --box=0:1,0:1 -o missing/cells.svg", 1, "cannot write");
}
