//! `selvedge overlaps` on each kind of model, its files, and conformal meshes.

use std::f64::consts::PI;

use nalgebra::{Matrix3, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use crate::run::{Run, assert_close, finish, run, run_in, start, stl_volume};

const TWICE: &str = "put pair comb region no tree {u {l brick.r} {l rod.r}}
put top comb region no tree {u {l pair} {l pair {0 -1 0 20 1 0 0 0 0 0 1 0 0 0 0 1}}}
put snug comb region no tree {u {l bored.r} {l rod.r}}
";

/// Checks a file with this name.
fn check(name: &str, text: &str, options: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    finish(start(folder.path(), format!("overlaps {name} --json {options}").trim()), "")
}

fn geometry(body: &str, options: &str) -> Run {
    check("g.xml", &format!("<geometry>{body}</geometry>"), options)
}

#[test]
fn an_overlap_in_a_group_that_is_placed_twice_is_one_finding() {
    let found = run(TWICE, "overlaps - top --json");
    assert_eq!((found.code, found.column("parts")), (Some(0), vec![json!(["/top/pair/brick.r", "/top/pair/rod.r"])]));
    let finding = &found.parts()[0];
    assert_eq!((&finding["kind"], &finding["count"]), (&json!("overlap"), &json!(2)));
    assert_close(&finding["volume"], PI);
    assert_close(&finding["total_volume"], 2.0 * PI);
    assert_close(&run(TWICE, "overlaps - top --json --box=0:2,0:3,0:1").parts()[0]["total_volume"], PI / 4.0);
}

#[test]
fn only_deny_makes_a_finding_fail_and_small_ones_can_be_hidden() {
    let codes = ["top", "top --deny", "top --deny --min-volume 4", "snug --deny --gaps"]
        .map(|more| run(TWICE, &format!("overlaps - {more}")).code);
    assert_eq!(codes, [0, 1, 0, 0].map(Some));
    assert_eq!(run(TWICE, "overlaps - top --min-volume 4").stdout, "overlaps: 0, below --min-volume: 1\n");
}

#[test]
fn a_part_that_cannot_be_checked_costs_only_itself() {
    let found =
        run("put blob metaball\nput blob.r comb region yes tree {l blob}\n", "overlaps - blob.r brick.r rod.r --json");
    assert_eq!((found.code, found.parts().len()), (Some(1), 1));
    assert!(found.stderr.contains("error: /blob.r: "), "{}", found.stderr);
}

#[test]
fn findings_are_written_as_solids_and_drawn_in_red_on_grey() {
    let folder = tempfile::tempdir().unwrap();
    let more = "put core sph V {1 .5 2} A {.25 0 0} B {0 .25 0} C {0 0 .25}\nput hollow.r comb region yes tree {- {l brick} {l core}}\n";
    let found = run_in(
        folder.path(),
        more,
        "overlaps - hollow.r rod.r --gaps --chord 0.0005 -o {name}.stl -o all.step -o all.png -o all.msh",
    );
    assert_eq!((found.code, &*found.stderr), (Some(0), ""));
    for (name, volume) in [("overlap 1 hollow.r rod.r.stl", PI), ("gap 2.stl", PI / 48.0)] {
        assert!((stl_volume(&folder.path().join(name)) / volume - 1.0).abs() < 0.01, "{name}");
    }
    let text = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(text("all.step").matches("MANIFOLD_SOLID_BREP").count(), 2);
    assert!(text("all.msh").contains("3 2 \"/gap 2\""));
    let picture = std::io::Cursor::new(std::fs::read(folder.path().join("all.png")).unwrap());
    let mut reader = png::Decoder::new(picture).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let count = |test: fn(&[u8]) -> bool| pixels.chunks(3).filter(|pixel| test(pixel)).count();
    assert!(
        count(|pixel| pixel[0] > 120 && pixel[1] < 70) > 20_000
            && count(|pixel| (190..250).contains(&pixel[1])) > 100_000
    );
}

#[test]
fn a_conformal_mesh_refuses_overlaps_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = || std::fs::read_to_string(folder.path().join("a.msh")).unwrap();
    assert_eq!(
        run_in(folder.path(), TWICE, "eval - snug -o a.msh --json").column("files"),
        [json!(["a.msh"]), json!(["a.msh"])]
    );
    let (old, refused) = (text(), run_in(folder.path(), TWICE, "eval - top -o a.msh"));
    assert!(
        refused.code == Some(1) && refused.stderr.contains("the largest of 2 overlaps") && text() == old,
        "{}",
        refused.stderr
    );
    assert_eq!(run_in(folder.path(), TWICE, "eval - top -o a.msh --overlaps earlier").code, Some(0));
    assert!(
        text().contains("$PhysicalNames\n2\n3 1 \"/top/pair/brick.r\"\n3 3 \"/top/pair/brick.r~2\"\n"),
        "{}",
        text()
    );
    assert_eq!(run(TWICE, "eval - snug -o {name}.msh").code, Some(2));
}

#[test]
fn a_fault_in_a_universe_is_reported_once_for_a_whole_lattice() {
    let body = |inner: f64, outer: f64| {
        format!(
            r#"<surface id="1" type="sphere" coeffs="0 0 0 {inner}"/><surface id="2" type="sphere" coeffs="0 0 0 {outer}"/>
            <cell id="1" universe="1" material="1" region="-1"/><cell id="2" universe="1" material="void" region="2"/>
            <cell id="3" fill="5"/><lattice id="5" dimension="1 1 1" pitch="1 1 1" lower_left="-.5 -.5 -.5" outer="1" universes="1"/>"#
        )
    };
    let shell = 4.0 / 3.0 * PI * (3.001f64.powi(3) - 27.0);
    for (radii, kind) in [([0.3001, 0.3], "overlap"), ([0.3, 0.3001], "gap")] {
        // The box has a million balls, and halves of 10,000 more.
        let found = geometry(&body(radii[0], radii[1]), "--gaps --box=-5:995,-5:995,-5:1000");
        let [finding] = &found.parts()[..] else { panic!("{}{}", found.stdout, found.stderr) };
        assert_eq!((&finding["kind"], &finding["count"]), (&json!(kind), &json!(1_010_000)));
        assert_eq!(finding["parts"], json!(["/g/3/lattice 5/universe 1/1", "/g/3/lattice 5/universe 1/2"]));
        assert_close(&finding["volume"], shell);
        assert_close(&finding["total_volume"], 1_005_000.0 * shell);
    }
}

#[test]
fn a_lattice_that_does_not_fill_its_cell_leaves_a_gap() {
    let body = r#"<surface id="1" type="sphere" coeffs="0 0 0 9"/><cell id="1" universe="1" material="1"/><cell id="3" fill="5" region="-1"/>
        <lattice id="5" dimension="1 1 1" pitch="1 1 1" lower_left="0 0 0" universes="1"/>"#;
    assert_eq!(geometry(body, "--gaps --box=0:10,0:10,0:10").stdout, "");
    let found = geometry(body, "--gaps --box=0:12,0:10,0:10");
    assert_eq!((found.column("parts"), found.column("volume")), (vec![json!(["/g/3/lattice 5"])], vec![json!(200.0)]));
}

/// Cells between random quadrics and planes, each with its own noisy copy of each, and a ball in a hole of radius 2 mm.
fn noisy_deck(seed: u64, ball: f64) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut vector = |reach: f64| Vector3::from_fn(|_, _| random.random_range(-reach..reach));
    // The weights across and along the axis, the slope along that, and the constant.
    let mut kinds = [
        [1.0, 1.0, 0.0, -0.3],
        [1.0, 0.0, 0.0, -0.3],
        [1.0, -0.25, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [1.0, -0.5, 0.0, -0.2],
        [1.0, 0.0, 0.5, -0.3],
    ];
    kinds.rotate_left(seed as usize % 6);
    let mut quadrics = vec![([1.0, 1.0, 0.0, -0.04], Vector3::zeros(), Vector3::z())];
    quadrics.extend(kinds.map(|kind| (kind, vector(0.4), vector(1.0).normalize())));
    let (mut cells, mut surfaces) = ("Cells\n9 1 -1 -99\n".to_string(), format!("\n99 so {}\n", ball / 10.0));
    for (cell, sides) in (1..).zip([&[-1, -2][..], &[-1, 2], &[1, -3], &[1, 3, -4], &[1, 3, 4]]) {
        cells += &format!("{cell} 1 -1");
        for &side in sides.iter().chain(&[0i32]) {
            let (number, ([across, along, slope, constant], centre, axis)) =
                (10 * cell + side.abs(), quadrics[side.unsigned_abs() as usize]);
            let (centre, axis) = (centre + vector(1e-8), axis + vector(1e-8));
            let matrix = Matrix3::identity() * across + axis * axis.transpose() * (along - across);
            let (linear, constant) =
                (axis * slope - matrix * centre * 2.0, centre.dot(&(matrix * centre - axis * slope)) + constant);
            let [xy, yz, zx] = [(0, 1), (1, 2), (2, 0)].map(|entry| 2.0 * matrix[entry]);
            let all = [matrix.m11, matrix.m22, matrix.m33, xy, yz, zx, linear.x, linear.y, linear.z, constant];
            cells += &format!(" {}", if side < 0 { -number } else { number });
            surfaces += &format!("{number} gq{}\n", all.map(|entry| format!("\n     {entry:.11e}")).concat());
        }
        cells += "\n";
    }
    cells + &surfaces
}

#[test]
fn noisy_quadrics_give_no_finding_but_a_planted_one() {
    for (seed, ball) in (0..6).flat_map(|seed| [2.0, 2.001, 1.999].map(|ball| (seed, ball))) {
        let found = check("cells.i", &noisy_deck(seed, ball), "--gaps --box=-10:10,-10:10,-10:10");
        let (volume, shell) = (
            found.column("volume").iter().filter_map(|own| own.as_f64()).sum::<f64>(),
            4.0 / 3.0 * PI * (ball.powi(3) - 8.0).abs(),
        );
        assert!(
            found.code == Some(0) && (volume - shell).abs() <= 1e-3 * shell,
            "seed {seed}, ball {ball}: {}{}",
            found.stdout,
            found.stderr
        );
        assert!(found.column("kind").iter().all(|kind| kind == if ball > 2.0 { "overlap" } else { "gap" }));
    }
}

#[test]
fn daughters_may_neither_meet_nor_stick_out() {
    let place = |name: &str, x: f64| format!(r#"<physvol><volumeref ref="{name}"/><position x="{x}"/></physvol>"#);
    let volume = |name: &str, solid: &str, daughters: &[String]| {
        format!(
            r#"<volume name="{name}"><materialref ref="m"/><solidref ref="{solid}"/>{}</volume>"#,
            daughters.concat()
        )
    };
    let volumes = [
        volume("tile", "small", &[]),
        format!(r#"<assembly name="row">{}</assembly>"#, place("tile", -1.5)),
        volume("tray", "large", &[place("row", 0.0), place("tile", 0.0), place("tile", 2.0), place("tile", 4.25)]),
        volume("world", "hall", &[place("tray", 0.0), place("tray", 10.0)]),
    ];
    let solids = r#"<box name="small" x="2" y="2" z="2"/><box name="large" x="10" y="2" z="2"/><box name="hall" x="99" y="99" z="99"/>"#;
    let found = check(
        "m.gdml",
        &format!("<gdml><solids>{solids}</solids><structure>{}</structure></gdml>", volumes.concat()),
        "--gaps",
    );
    assert_eq!(
        found.column("parts"),
        [json!(["/world/tray/row/tile", "/world/tray/tile"]), json!(["/world/tray/tile", "/world/tray/tray"])]
    );
    let columns = ["kind", "protrusion", "volume", "count"].map(|field| found.column(field));
    assert_eq!(json!(columns), json!([["overlap", "overlap"], [false, true], [2.0, 1.0], [2, 2]]));
}
