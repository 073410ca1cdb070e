//! OpenSCAD's nodes against closed forms, its colours, and what is said about bad designs.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::run::{Run, assert_close, finish, start};

fn evaluate(design: &str, options: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part.csg"), design).unwrap();
    std::fs::write(folder.path().join("hill.dat"), "# heights\n1 1 1\n1 3 1\n1 1 1\n").unwrap();
    std::fs::write(folder.path().join("corner.off"), crate::meshes::CORNER).unwrap();
    finish(start(folder.path(), format!("eval part.csg --json --verify {options}").trim()), "")
}

#[track_caller]
fn only(design: &str, options: &str) -> Value {
    let run = evaluate(design, options);
    assert_eq!((run.code, run.parts().len()), (Some(0), 1), "{design}: {}", run.stderr);
    run.parts().remove(0)
}

fn moved([x, y, z]: [f64; 3], child: &str) -> String {
    format!("multmatrix([[1, 0, 0, {x}], [0, 1, 0, {y}], [0, 0, 1, {z}], [0, 0, 0, 1]]) {{ {child} }}")
}

fn slab(figure: &str) -> String {
    format!("linear_extrude(height = 1) {{ {figure} }}")
}

const CUBE: &str = "cube(size = [2, 2, 2]);";
const SQUARE: &str = "square(size = [2, 2]);";
const BALL: &str = "sphere(r = 1);";
const DISC: &str = "circle(r = 1);";
const ROD: &str = "cylinder(h = 2, r1 = 1, r2 = 1);";
const ELL: &str = "polygon(points = [[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8]]);";

#[test]
fn each_node_has_its_true_curves() {
    let ring = moved([3.0, 0.0, 0.0], DISC);
    let cases = [
        (BALL.into(), 4.0 * PI / 3.0, 1),
        ("cylinder(h = 3, r1 = 0, r2 = 2, center = true);".into(), 4.0 * PI, 2),
        (slab(&format!("difference() {{ circle(r = 4); {SQUARE} }}")), 16.0 * PI - 4.0, 7),
        (slab(&format!("intersection() {{ {DISC} {SQUARE} }}")), PI / 4.0, 5),
        (format!("linear_extrude(height = 3, scale = [0.5, 0.5]) {{ {DISC} }}"), 1.75 * PI, 3),
        (format!("rotate_extrude(angle = 360) {{ {ring} }}"), 6.0 * PI * PI, 1),
        (format!("rotate_extrude(angle = -90) {{ {ring} }}"), 1.5 * PI * PI, 3),
        (slab(&format!("offset(r = 1) {{ {SQUARE} }}")), 12.0 + PI, 10),
        (slab(&format!("offset(r = -1) {{ {ELL} }}")), 21.0 - PI / 4.0, 9),
        (slab(&format!("offset(delta = 1) {{ {SQUARE} }}")), 16.0, 6),
        (slab(&format!("offset(delta = 1, chamfer = true) {{ {SQUARE} }}")), 4.0 + 8.0 * 2f64.sqrt(), 10),
        (slab(&format!("projection(cut = true) {{ {} }}", moved([0.0, 0.0, 0.6], BALL))), 0.64 * PI, 3),
        (slab(&format!("projection(cut = false) {{ {} }}", moved([0.0, 0.0, 5.0], BALL))), PI, 3),
        (format!("resize(newsize = [4, 0, 6], auto = [0, 0, 0]) {{ {BALL} }}"), 8.0 * PI, 1),
        (format!("render(convexity = 2) {{ difference() {{ %{CUBE} #{BALL} {CUBE} }} }}"), 7.0 * PI / 6.0, 4),
        (format!("hull() {{ {BALL} {} }}", moved([1.0, 2.0, 2.0], BALL)), 13.0 * PI / 3.0, 3),
        (slab(&format!("hull() {{ {DISC} {ring} }}")), 6.0 + PI, 6),
        (format!("minkowski() {{ {CUBE} {BALL} }}"), 32.0 + 22.0 * PI / 3.0, 26),
        (format!("minkowski() {{ {CUBE} {ROD} }}"), 48.0 + 4.0 * PI, 10),
        (format!("minkowski() {{ rotate_extrude() {{ {ring} }} {BALL} }}"), 24.0 * PI * PI, 1),
        (slab(&format!("minkowski() {{ {ELL} {DISC} }}")), 79.0 + 1.25 * PI, 13),
        ("import(file = \"corner.off\");".into(), 1.0, 4),
    ];
    for (design, volume, faces) in cases {
        let part = only(&design, "");
        assert_eq!((&part["faces"], &part["faceted"]), (&json!(faces), &json!([])), "{design}");
        assert_close(&part["volume"], volume);
    }
}

#[test]
fn a_surface_stands_on_a_floor_below_its_heights() {
    assert_close(&only("surface(file = \"hill.dat\");", "")["volume"], 4.0 + 2.0);
}

#[test]
fn facets_choose_which_circles_are_polygons() {
    let faces = |sides: u32, options| {
        only(&format!("cylinder($fn = {sides}, h = 1, r1 = 5, r2 = 5);"), options)["faces"].clone()
    };
    assert_eq!([faces(6, ""), faces(16, ""), faces(17, ""), faces(0, "")], [8, 18, 3, 3]);
    assert_eq!([faces(6, "--facets 0"), faces(40, "--facets 40"), faces(0, "--facets all")], [3, 42, 18]);
    // OpenSCAD's ball has rings between its poles, so with four sides it is a box.
    assert_close(&only("sphere($fn = 4, r = 1);", "")["volume"], 2f64.sqrt());
}

#[test]
fn rotations_of_six_digits_leave_flush_faces_flush() {
    let turn = |cos, sin, child: &str| {
        format!("multmatrix([[1, 0, 0, 0], [0, {cos}, -{sin}, 0], [0, {sin}, {cos}, 0], [0, 0, 0, 1]]) {{ {child} }}")
    };
    let long = "cylinder(h = 500, r1 = 1, r2 = 1);";
    let twice = turn(0.965926, 0.258819, &turn(0.965926, 0.258819, &moved([0.0, 0.0, 500.0], long)));
    let part = only(&(turn(0.866025, 0.5, long) + &twice), "");
    assert_eq!((&part["solids"], &part["faces"]), (&json!(1), &json!(3)));
    assert_close(&part["volume"], 1000.0 * PI);
}

#[test]
fn a_node_without_a_curved_form_keeps_its_polygons_and_says_so() {
    let across = format!("multmatrix([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 5], [0, 0, 0, 1]]) {{ {ROD} }}");
    let twist = format!("linear_extrude(height = 4, twist = 90, slices = 4) {{ {DISC} }}");
    for (node, design) in [("hull", format!("hull() {{ {ROD} {across} }}")), ("linear_extrude", twist)] {
        let (part, literal) = (only(&design, ""), only(&design, "--facets all"));
        assert!(part["faceted"][0].as_str().unwrap().contains(node), "{part}");
        assert!(part["warnings"][0].as_str().unwrap().contains("keeps OpenSCAD's polygons"), "{part}");
        assert_eq!((&part["volume"], &literal["faceted"]), (&literal["volume"], &json!([])));
    }
}

#[test]
fn colours_are_parts_and_fuse_into_one() {
    let blue = moved([2.0, 0.0, 0.0], CUBE);
    let design = format!(
        "difference() {{ group() {{ color([1, 0, 0, 1]) {{ {CUBE} }} color([0, 0, 1, 1]) {{ {blue} }} }} {BALL} }}"
    );
    let run = evaluate(&design, "");
    assert_eq!(run.column("path"), ["/part/red", "/part/blue"]);
    assert_eq!(run.column("color"), [json!([255, 0, 0]), json!([0, 0, 255])]);
    assert_close(&run.column("volume")[0], 8.0 - PI / 6.0);
    let fused = only(&design, "--fuse");
    assert_eq!(fused["solids"], 1);
    assert_close(&fused["volume"], 16.0 - PI / 6.0);
}

#[test]
fn a_polyhedron_may_be_wound_either_way_in_each_face() {
    let faces = "[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]";
    let design = format!("polyhedron(points = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]], faces = {faces});");
    assert_close(&only(&design, "")["volume"], 1.0);
}

#[test]
fn bad_designs_are_told_by_line_and_cause() {
    let nested = "group() {".repeat(30_000) + &"}".repeat(30_000);
    let cases = [
        ("cube(size = [1, 1, 1]);\ncube(size = [1, 1,", "", "part.csg: line 2"),
        ("group() {\n gear(teeth = 3); }", "", "line 2: gear: a .csg file has no such node"),
        (DISC, "", "give it a thickness"),
        ("roof() { square(size = [1, 1]); }", "", "roof"),
        ("sphere($fn = 100000, r = 1);", "--facets all", "past the limit of 4000000 faces"),
        (&nested, "", "past the limit of 20000 levels"),
    ];
    for (design, options, message) in cases {
        let run = evaluate(design, options);
        assert!(run.code != Some(0) && (run.stderr.clone() + &run.stdout).contains(message), "{}", run.stderr);
    }
    let part = only(&format!("{CUBE}\nimport(file = \"gone.stl\");\n{DISC}"), "");
    assert!(part["warnings"][0].as_str().unwrap().contains("line 2: import: there is no file"), "{part}");
    assert_close(&part["volume"], 8.0);
}

#[cfg(unix)]
#[test]
fn the_program_gets_its_arguments_as_they_are_or_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let stand_in = "#!/bin/sh\necho \"WARNING: got $3 $4\" >&2\necho 'cube(size = [1, 2, 3]);' > \"$2\"\n";
    let program = folder.path().join("stand-in");
    // A file that this process has had open for writing may still be open in another test's child, and could not be run.
    std::fs::write(folder.path().join("script"), stand_in).unwrap();
    let install = std::process::Command::new("install").arg(folder.path().join("script")).arg(&program).status();
    assert!(install.unwrap().success());
    std::fs::write(folder.path().join("part.scad"), "").unwrap();
    let run = |program: &std::path::Path| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_selvedge"));
        command.current_dir(folder.path()).env("OPENSCAD", program);
        let output = command.args(["eval", "part.scad", "--json", "-D", "label=\"$(date); *\""]).output().unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    let [part, said] = run(&program);
    assert_close(&serde_json::from_str::<Value>(&part).unwrap()["volume"], 6.0);
    assert!(said.contains("part.scad: OpenSCAD says: WARNING: got -D label=\"$(date); *\""), "{said}");
    assert!(run(&folder.path().join("absent"))[1].contains("apt install openscad"));
}
