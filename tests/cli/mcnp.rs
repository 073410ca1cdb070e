//! MCNP's surfaces, transformations and lattices against closed forms, its syntax, and what is said about bad cards.

use std::f64::consts::PI;

use crate::run::{Run, assert_close, finish, start, weigh};

fn deck(cells: &str, surfaces: &str, data: &str, options: &str) -> Run {
    weigh(&[("deck", &format!("title\n{cells}\n\n{surfaces}\n\n{data}\n"))], &format!("--json --air {options}"))
}

/// A cell's volume in cm³, and its centroid in cm.
#[track_caller]
fn assert_cell(run: &Run, name: &str, volume: f64, centroid: Option<[f64; 3]>) {
    run.assert_has(name, 1000.0 * volume, centroid.map(|at| at.map(|own| 10.0 * own)));
}

#[test]
fn each_surface_and_macrobody_has_its_volume() {
    let cases = [
        ("-1", "s 1 2 3 2", 32.0 * PI / 3.0, Some([1.0, 2.0, 3.0])),
        ("-1", "sy 5 1", 4.0 * PI / 3.0, Some([0.0, 5.0, 0.0])),
        ("-1 -9", "c/y 1 -2 1", 10.0 * PI, Some([1.0, 0.0, -2.0])),
        ("-1 -9", "kz 1 .25 1", 16.0 * PI / 3.0, Some([0.0, 0.0, 4.0])),
        ("-1 -9", "k/x 0 1 1 .04", 10.0 * PI / 3.0, Some([0.0, 1.0, 1.0])),
        ("-1", "sq 1 4 9 0 0 0 -36 1 1 1", 48.0 * PI, Some([1.0; 3])),
        ("-1 -9", "gq 1 1 0 0 0 0 0 0 -1 0", 12.5 * PI, Some([0.0, 0.0, 10.0 / 3.0])),
        ("-1", "tx 1 0 0 5 2 1", 20.0 * PI * PI, Some([1.0, 0.0, 0.0])),
        ("-1", "ty 0 0 0 1 1 1", 2.0 * PI * PI, None),
        ("-1", "tz 0 0 0 -3 5 5", 2.0 * PI * (236.0 / 3.0 - 75.0 * 0.8f64.asin()), None),
        ("-1 -9", "z 1 0 5 2", 16.0 * PI / 3.0, Some([0.0, 0.0, 4.0])),
        ("-1", "x -2 0 0 2 2 0", 32.0 * PI / 3.0, Some([0.0; 3])),
        ("1 -9", "p 0 0 4 1 0 4 0 -1 4", 100.0, Some([0.0, 0.0, 4.5])),
        ("-1", "box 1 1 1 3 4 0 -4 3 0 0 0 2", 50.0, Some([0.5, 4.5, 2.0])),
        ("-1", "rcc 0 0 0 1 1 1 2", 4.0 * PI * 3f64.sqrt(), Some([0.5; 3])),
        ("-1", "rec 0 0 0 0 0 4 3 0 0 2", 24.0 * PI, Some([0.0, 0.0, 2.0])),
        ("-1", "trc 0 0 0 0 3 4 2 1", 35.0 * PI / 3.0, None),
        ("-1", "rhp 0 0 0 0 0 2 1 0 0", 4.0 * 3f64.sqrt(), Some([0.0, 0.0, 1.0])),
        ("-1", "ell 1 0 0 0 3 4 -2", 80.0 * PI / 3.0, Some([1.0, 0.0, 0.0])),
        ("-1", "wed 0 0 0 3 0 0 0 3 0 0 0 2", 9.0, Some([1.0; 3])),
        ("-1", "arb 0 0 0 6 0 0 0 6 0 0 0 6 12j 123 124 134 234 0 0", 36.0, Some([1.5; 3])),
        ("-9 1.1 -1.4", "rpp 0 4 0 1 0 1", 50.0, Some([4.5, 2.5, 0.0])),
    ];
    for (formula, surface, volume, centroid) in cases {
        let run = deck(&format!("1 0 {formula}"), &format!("1 {surface}\n9 rpp -5 5 -5 5 -5 5"), "", "");
        assert_cell(&run, "1", volume, centroid);
    }
}

#[test]
fn a_transformation_may_be_partial_in_degrees_or_inverted() {
    let cases = [
        ("tr1 1 2 3", [3.0, 2.0, 3.0]),
        ("tr1 1 2 3 0 1 0 -1 0 0 0 0 1", [1.0, 4.0, 3.0]),
        ("*tr1 1 2 3 90 0 90 180 90 90", [1.0, 4.0, 3.0]),
        ("*tr 1 2 3", [3.0, 2.0, 3.0]),
        ("tr1* 1 2 3 90 90 0", [1.0, 2.0, 5.0]),
        ("tr1 1 2 3 0 1 0 -1 2j 0", [1.0, 4.0, 3.0]),
        ("tr1 1 2 3 0 1 j -1 0 j 0 0", [1.0, 4.0, 3.0]),
        ("tr1 1 2 3 0 1 0 -1 0 0 0 0 1 -1", [2.0, 1.0, -3.0]),
    ];
    for (card, centre) in cases {
        let run = deck("1 0 -1\n2 0 -2 trcl=1\n3 like 2 but trcl=(0 0 9)\n4 0 -2002", "1 1 sx 2 1\n2 sx 2 1", card, "");
        for (name, centre) in [("1", centre), ("2", centre), ("3", [2.0, 0.0, 9.0]), ("4", centre)] {
            assert_cell(&run, name, 4.0 * PI / 3.0, Some(centre));
        }
    }
}

#[test]
fn the_syntax_of_a_deck_is_read_in_full() {
    let text = "MESSAGE: outp=x\n\nsolid title\nC a comment\n1 1 -2.5-0 -1 &\n#2 $ the rest\n2 0\n\t(-2:-3)#(-4)\n3 1 .1 1\n\n\
                *1 SO 1.0D1\nread file=more\n\nIMP:N,P 1 1R 0\nM1 1001 2 8016 1\nsdef pos=0 0 0\n\nanything";
    let run = weigh(&[("deck", text), ("more", "2 rpp 0 1 0 1 0 1\n3 rpp 1 2m 2 1i 4 5\n4 px -5")], "--json");
    assert_eq!((run.code, run.parts().len()), (Some(0), 2), "{}", run.stderr);
    assert_cell(&run, "1", 4000.0 * PI / 3.0 - 2.0, None);
    assert_close(&run.named("1")["mass"], 2.5e-3 * (4000.0 * PI / 3.0 - 2.0));
}

#[test]
fn cell_data_may_stand_in_the_data_block() {
    for data in ["u 0 1 1\nfill 1 2j\nimp:n 1 1 0", "# u fill imp:n\n1 0 1 1\n2 1 0 1\n3 1 0 0"] {
        let text = format!("title\n1 0 -1\n2 1 .1 -2\n3 1 .1 2\n\n1 so 1\n2 px 0\n\n{data}\nm1 1001 2 8016.80c 1");
        let run = weigh(&[("deck", &text)], "--json");
        assert_eq!(run.parts().len(), 2);
        assert_cell(&run, "2", 2.0 * PI / 3.0, Some([-0.375, 0.0, 0.0]));
        let density = run.named("2")["mass"].as_f64().unwrap() / (2e-3 * PI / 3.0);
        assert!((density / (0.1 * 18.010_565 / 3.0 / 0.602_214) - 1.0).abs() < 1e-3, "{density}");
    }
}

#[test]
fn the_order_of_a_lattices_planes_gives_its_steps() {
    let cells = |lattice: &str| format!("1 0 -9 fill=1\n2 0 {lattice} u=1\n3 0 -8 u=2\n4 0 8 u=2");
    let surfaces = "1 px 1\n2 px -1\n3 py 1\n4 py -1\n7 rhp 0 0 -1 0 0 2 1 0 0\n8 so .5\n9 so 20";
    let (ball, root) = (PI / 6.0, 3f64.sqrt());
    let cases = [
        ("-1 2 -3 4 lat=1 fill=0:1 0:1 0:0 1 2 0 0", [2.0, 0.0, 0.0]),
        ("4 -3 2 -1 lat=1 fill=0:1 0:1 0:0 1 2 0 0", [0.0, -2.0, 0.0]),
        ("-1 2 -3 4 lat=1 fill=-1:0 0:0 0:0 2(0 0 3) 1", [-2.0, 0.0, 3.0]),
        ("-7 lat=2 fill=0:1 0:1 0:1 1 1 2 0 4r", [1.0, root, 0.0]),
        ("-7 lat=2 fill=0:1 0:1 0:1 1 6r 2", [3.0, root, 2.0]),
    ];
    for (lattice, centre) in cases {
        assert_cell(&deck(&cells(lattice), surfaces, "", ""), "3", ball, Some(centre));
    }
    let endless = deck(&cells("-7 lat=2 *fill=2(0 0 0 30 60 90 120 30 90)"), surfaces, "", "--box=-31:47,-29:33,-9:41");
    endless.assert_has("", 78.0 * 62.0 * 50.0, Some([8.0, 2.0, 16.0]));
}

#[test]
fn a_cell_is_bounded_exactly_if_it_is() {
    let surfaces = "1 cz 1\n2 kz 0 1\n3 kz 0 .25 1\n4 kz -1 .16 1\n5 pz 0\n6 so 1";
    let run = deck("1 0 -1 2\n2 0 -4 3 5\n3 0 -1 5\n4 0 6\n5 0 -6 1", surfaces, "", "");
    assert_cell(&run, "1", 4.0 * PI / 3.0, Some([0.0; 3]));
    assert_cell(&run, "2", PI * (0.16 * 124.0 - 16.0) / 3.0, None);
    assert_eq!(run.column("status")[2..5], ["unbounded", "unbounded", "empty"]);
    assert!(run.code == Some(1) && run.named("3")["error"].as_str().unwrap().contains("--box"));
}

#[test]
fn a_bad_card_costs_only_the_cells_that_use_it() {
    let cells = "1 0 -1\n2 0 -2\n3 0 -3\n4 0 (-1\n5 0 -1 #2\n6 0 -1 fill=7\n7 0 -1 #7\n8 0 -1 trcl=4\n9 0 -1 fil=2";
    let run = deck(cells, "1 so 1\n2 so 1 2", "", "");
    assert_cell(&run, "1", 4.0 * PI / 3.0, None);
    let causes = [
        ("2", "line 3: '2': surface 2 at line 13: SO takes 1 numbers"),
        ("3", "line 4: '3': there is no surface 3"),
        ("4", "never closed"),
        ("5", "cell 2 at line 3"),
        ("6", "no cell is in universe 7"),
        ("7", "complement of itself"),
        ("8", "no TR4"),
        ("9", "'fil' is no keyword"),
    ];
    for (name, cause) in causes {
        assert!(run.named(name)["error"].as_str().unwrap().contains(cause), "{}", run.named(name));
    }
    assert_eq!((run.code, &run.named("")["missing"]), (Some(1), &8.into()));
}

#[test]
fn a_void_ball_that_touches_its_shell_at_both_poles_keeps_one_seam() {
    let folder = tempfile::tempdir().unwrap();
    finish(start(folder.path(), "eval - --box=-20:20,-20:20,-10:10 -o a.step"), "title\n1 1 -1 1\n\n1 so 1\n");
    assert_eq!(std::fs::read_to_string(folder.path().join("a.step")).unwrap().matches("SEAM_CURVE").count(), 1);
}

#[test]
fn what_expands_without_end_is_refused() {
    let doubling: String = (2..60).map(|cell| format!("\n{cell} 0 (#{0}:-1) (#{0}:-2)", cell - 1)).collect();
    let run = deck(&format!("1 0 -1{doubling}"), "1 so 1\n2 so 2", "", "59");
    assert!(run.named("59")["error"].as_str().unwrap().contains("past the limit"));
    let run = deck("1 0 -1 fill=1\n2 0 -1 u=1 fill=1", "1 so 1", "", "");
    assert!(run.named("universe 1")["error"].as_str().unwrap().contains("contains itself"));
    assert!(deck("1 0 -1", "1 so 1", "imp:n 1 999999999r", "").stderr.contains("past the limit"));
}
