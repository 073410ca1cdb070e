//! `selvedge section`: areas against closed forms, and the drawings.

use std::f64::consts::PI;
use std::fs;

use crate::run::{Run, assert_close, run, run_in};

const ROUND: &str = "put ball sph V {0 0 0} A {5 0 0} B {0 5 0} C {0 0 5}
put ring tor V {0 0 0} H {0 0 1} r_a 5 r_h 1
put turned comb tree {l bored.r {0 -1 0 10  1 0 0 0  0 0 1 0  0 0 0 1}}
put mirrored comb tree {l bored.r {-1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1}}
put ground half N {0 0 1} d 0
";

fn drawn(arguments: &str, file: &str) -> (Run, String) {
    let folder = tempfile::tempdir().unwrap();
    let run = run_in(folder.path(), ROUND, &format!("section - {arguments} -o {file}"));
    let text = fs::read_to_string(folder.path().join(file)).unwrap_or_else(|_| panic!("{}", run.stderr));
    (run, text)
}

/// The entities of one kind in a DXF file, each with the values of some codes.
fn entities<const N: usize>(dxf: &str, kind: &str, codes: [&str; N]) -> Vec<[f64; N]> {
    let lines = Vec::from_iter(dxf.lines());
    let pairs = lines.as_chunks::<2>().0;
    let own = pairs.chunk_by(|_, next| next[0] != "0").filter(|entity| entity[0][1] == kind);
    own.map(|entity| codes.map(|code| entity.iter().find(|pair| pair[0] == code).unwrap()[1].parse().unwrap()))
        .collect()
}

#[test]
fn areas_and_loops_are_those_of_closed_forms() {
    let bored = 6.0 - PI / 4.0;
    for (arguments, area, loops) in [
        ("bored.r --plane z=2", bored, 2),
        ("bored.r --plane x=1", 8.0, 2),
        ("bored.r --plane 0,0,-2,-1", bored, 2),
        ("turned --plane y=1", 8.0, 2),
        ("mirrored --plane x=-0.25", 12.0, 1),
        ("rod.r --plane 1,0,1,3", PI / 4.0 * 2f64.sqrt(), 1),
        ("ball --plane y=-3", 16.0 * PI, 1),
        ("ring --plane z=0", 20.0 * PI, 2),
        ("ring --plane x=0", 2.0 * PI, 2),
        ("ground --box=0:2,0:3,-1:1 --plane x=1", 3.0, 1),
    ] {
        let run = run(ROUND, &format!("section - {arguments} --json"));
        let [part] = run.parts().try_into().unwrap();
        assert_eq!((run.code, &part["status"], &part["loops"]), (Some(0), &"ok".into(), &loops.into()), "{arguments}");
        assert_close(&part["area"], area);
    }
}

#[test]
fn a_plane_that_holds_a_face_cuts_the_material_behind_it() {
    assert_close(&run("", "section - brick.r --plane z=4 --json").parts()[0]["area"], 6.0);
    assert_close(&run("", "section - brick.r --plane 0,0,-1,0 --json").parts()[0]["area"], 6.0);
    assert_eq!(run("", "section - brick.r --plane z=0 --json").column("status"), ["empty"]);
}

#[test]
fn the_table_ends_with_the_total() {
    let table = run("", "section - bored.r rod.r --plane z=1").stdout;
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split_whitespace())));
    assert_eq!(rows[2], ["ok", "0.7853981634", "1", "/rod.r"]);
    assert_eq!(rows[3], ["total", "6", "3"]);
}

#[test]
fn dxf_has_true_lines_circles_and_arcs() {
    let (_, dxf) = drawn("bored.r --plane z=2", "a.dxf");
    assert_eq!(entities(&dxf, "CIRCLE", ["10", "20", "40"]), [[1.0, 1.5, 0.5]]);
    let lines = entities(&dxf, "LINE", ["10", "20", "11", "21"]);
    assert_eq!(lines.iter().map(|[x, y, u, v]| (x * v - y * u) / 2.0).sum::<f64>(), 6.0);
    for (part, x) in [("rod.r --box=1:9,1.5:9,0:9", 1.0), ("mirrored --box=-1:9,1.5:9,0:9", -1.0)] {
        let (_, dxf) = drawn(&format!("{part} --plane z=2"), "a.DXF");
        let [[centre, start, end]] = entities(&dxf, "ARC", ["10", "50", "51"]).try_into().unwrap();
        assert_eq!([centre, start % 360.0, end], [x, 0.0, 90.0]);
    }
}

#[test]
fn a_quartic_outline_stays_within_the_chord() {
    let (run, dxf) = drawn("ring --plane x=4.5 --chord 0.001 --json", "a.dxf");
    let points = entities(&dxf, "VERTEX", ["10", "20"]);
    let depth = |[y, z]: [f64; 2]| ((y.hypot(4.5) - 5.0).hypot(z) - 1.0).abs();
    assert!(points.len() > 20 && points.iter().all(|&point| depth(point) < 1e-8));
    let area: f64 = points.windows(2).map(|ends| (ends[0][0] * ends[1][1] - ends[0][1] * ends[1][0]) / 2.0).sum();
    // The outline is shorter than 20.
    assert!((area - run.parts()[0]["area"].as_f64().unwrap()).abs() < 20.0 * 0.001, "{area}");
}

#[test]
fn svg_is_at_full_size_and_a_hole_runs_the_other_way() {
    let (_, svg) = drawn("bored.r rod.r --plane z=2", "a.svg");
    assert!(svg.contains(r#"width="2.12mm" height="3.12mm" viewBox="-0.06 -3.06 2.12 3.12""#), "{svg}");
    let sweeps = |outline: &str| outline.split(" A").nth(1).map(|arc| arc.split(' ').nth(4).unwrap().to_owned());
    assert_eq!(Vec::from_iter(svg.split("\nM").filter_map(sweeps)), ["1", "0"]);
    assert_eq!(svg.matches(" Z").count(), 3);
}

#[test]
fn a_plane_that_misses_leaves_an_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.svg"), "old").unwrap();
    let run = run_in(folder.path(), "", "section - brick.r --plane z=9 -o a.svg --json");
    assert_eq!((run.code, run.column("status"), run.column("loops")), (Some(0), vec!["empty".into()], vec![0.into()]));
    assert!(run.stderr.contains("a.svg is not written"), "{}", run.stderr);
    assert_eq!(fs::read(folder.path().join("a.svg")).unwrap(), b"old");
}

#[test]
fn a_part_that_fails_stops_no_other() {
    let (run, dxf) = drawn("ground rod.r --plane z=1 --json", "a.dxf");
    assert_eq!((run.code, run.column("status")), (Some(1), vec!["unbounded".into(), "ok".into()]));
    assert!(run.stderr.contains("a.dxf lacks the parts that were not done: 1"), "{}", run.stderr);
    assert_eq!(entities(&dxf, "CIRCLE", ["40"]), [[0.5]]);
}

#[test]
fn bad_planes_and_paths_are_refused_before_any_work() {
    for (arguments, cause) in [
        ("--plane w=1", "like y=0"),
        ("--plane 0,0,0,1", "not zero"),
        ("--plane z=nan", "finite"),
        ("--plane z=1 -o a.png", "use .svg or .dxf"),
        ("--plane z=1 -o {name}.svg", "holds all the parts"),
        ("--plane z=1 -o gone/a.svg", "folder does not exist"),
    ] {
        let run = run("", &format!("section - {arguments}"));
        assert!(run.code == Some(2) && run.stdout.is_empty() && run.stderr.contains(cause), "{}", run.stderr);
    }
}
