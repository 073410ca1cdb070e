//! OpenMC's regions, fills and lattices against closed forms, its materials, and the limits on XML.

use std::f64::consts::PI;

use crate::run::{Run, assert_close, finish, start, weigh};

const BALL: &str = r#"<surface id="1" type="sphere" coeffs="0 0 0 .3"/><surface id="9" type="sphere" coeffs="0 0 0 50"/>
    <cell id="1" universe="1" material="1" region="-1"/><cell id="2" universe="1" material="2" region="1"/>
    <cell id="3" universe="2" material="2"/>"#;

fn geometry(body: &str, options: &str) -> Run {
    weigh(&[("geometry.xml", &format!("<geometry>\n{body}</geometry>"))], &format!("--json {options}"))
}

#[test]
fn a_complement_binds_before_an_intersection_and_that_before_a_union() {
    let planes = ["x", "y", "z"]
        .iter()
        .zip(1..)
        .map(|(axis, id)| format!(r#"<surface id="{id}" type="{axis}-plane" coeffs="0"/>"#));
    let planes: String = planes.collect();
    for (region, eighths) in
        [("1 | 2 3", 5.0), ("1 2 | 3", 5.0), ("~1 2 | ~(2 | 3)", 4.0), ("(1|2)(-3)", 3.0), ("~(+1 2)3", 3.0)]
    {
        let cell = format!("<cell><id>7</id><material>1</material><region>{region}</region></cell>");
        geometry(&(cell + &planes), "--box=-1:1,-1:1,-1:1").assert_has("7", eighths, None);
    }
}

#[test]
fn a_fill_is_turned_and_then_moved() {
    for rotation in ["0 0 90", "0 1 0 -1 0 0 0 0 1"] {
        let body = format!(
            r#"<surface id="1" type="sphere" coeffs="2 0 0 1"/><cell id="1" universe="4" material="1" region="-1"/>
            <cell id="2" universe="8" fill="4" rotation="{rotation}" translation="1 1 1"/>"#
        );
        geometry(&body, "").assert_has("1", 4000.0 * PI / 3.0, Some([10.0, 30.0, 10.0]));
    }
}

#[test]
fn rows_are_listed_from_the_top_and_levels_from_the_bottom() {
    let rise = 5.0 * 3f64.sqrt();
    let cases = [
        (r#"lattice dimension="2 2" lower_left="0 0" pitch="1 2" universes="1 2 2 2""#, [5.0, 30.0, 0.0]),
        (r#"lattice dimension="2 1 2" lower_left="0 0 0" pitch="1 1 1" universes="2 2 2 1""#, [15.0, 5.0, 15.0]),
        (r#"hex_lattice n_rings="2" center="0 0" pitch="1" universes="2 1 2 2 2 2 2""#, [-rise, 5.0, 0.0]),
        (
            r#"hex_lattice n_rings="2" center="0 0" pitch="1" orientation="x" universes="2 1 2 2 2 2 2""#,
            [5.0, rise, 0.0],
        ),
        (r#"hex_lattice n_rings="1" n_axial="2" center="1 0 0" pitch="1 4" universes="2 1""#, [10.0, 0.0, 20.0]),
    ];
    for (lattice, centre) in cases {
        let body = format!(r#"{BALL}<{lattice} id="5" outer="2"/><cell id="9" fill="5" region="-9"/>"#);
        let run = geometry(&body, "--box=-21:33,-27:41,-13:29");
        run.assert_has("1", 36.0 * PI, Some(centre));
        run.assert_has("", 54.0 * 68.0 * 42.0, Some([6.0, 7.0, 8.0]));
    }
}

#[test]
fn instances_are_counted_without_being_listed() {
    let lattice = r#"<lattice id="5" dimension="1 1 1" lower_left="0 0 0" pitch="1 1 1" universes="1" outer="1"/>"#;
    let (body, options) = (format!(r#"{BALL}{lattice}<cell id="9" fill="5"/>"#), "--box=0:100005,0:100000,0:100000");
    let run = geometry(&body, options);
    run.assert_has("1", 36.0 * PI * 10_000.5e8, None);
    assert_eq!(run.named("1")["instances"], 10_001e8 as u64);
    assert_eq!(geometry(&body, "").named("lattice 5")["status"], "unbounded");
    let folder = tempfile::tempdir().unwrap();
    let listed = finish(start(folder.path(), &format!("eval - {options}")), &format!("<geometry>{body}</geometry>"));
    assert!(listed.code == Some(2) && listed.stderr.contains("selvedge mass"), "{}", listed.stderr);
}

#[test]
fn materials_come_from_the_file_beside_the_geometry() {
    let materials =
        r#"<materials><material id="1" name="lead"><density value="11340" units="kg/m3"/></material></materials>"#;
    let body = r#"<geometry><surface id="1" type="sphere" coeffs="0 0 0 3"/><cell id="1" material="1" region="-1"/></geometry>"#;
    let run = weigh(&[("geometry.xml", body), ("materials.xml", materials)], "--json --by material");
    assert_close(&run.named("lead")["mass"], 0.011_34 * 36.0 * PI);
}

#[test]
fn a_bad_element_costs_only_the_cells_that_use_it() {
    let run = geometry(
        r#"<surface id="1" type="sphere" coeffs="0 0 0 1"/>
        <surface id="2" type="sphere" coeffs="0 0 1"/>
        <lattice id="5" dimension="2 2" lower_left="0 0" pitch="1 1" universes="1"/>
        <cell id="1" material="1" region="-1"/><cell id="2" material="1" region="-2"/><cell id="3" fill="5" region="-1"/>
        <cell id="4" fill="6"/><cell id="5" material="1" universe="one"/>"#,
        "",
    );
    run.assert_has("1", 4000.0 * PI / 3.0, None);
    let causes = [
        ("2", "surface '2' at line 3"),
        ("lattice 5", "line 4: 'lattice 5': it lists 1"),
        ("4", "no universe"),
        ("5", "'one'"),
    ];
    for (name, cause) in causes {
        assert!(run.named(name)["error"].as_str().unwrap().contains(cause), "{}", run.named(name));
    }
}

#[test]
fn entities_expand_within_a_limit_and_only_from_files_beside_the_model() {
    let model = |entities: &str, body: &str| {
        let text = format!("<!DOCTYPE geometry [{entities}]>\n<geometry>{body}</geometry>");
        weigh(
            &[("geometry.xml", &text), ("ball.xml", r#"<surface id="1" type="sphere" coeffs="0 0 0 &r;"/>"#)],
            "--json",
        )
    };
    let cell = r#"&ball;<cell id="1" material="1" region="-1"/>"#;
    model(r#"<!ENTITY r "3"><!ENTITY ball SYSTEM "ball.xml">"#, cell).assert_has("1", 36_000.0 * PI, None);
    for name in ["https://example.invalid/ball.xml", "/ball.xml"] {
        assert!(model(&format!(r#"<!ENTITY ball SYSTEM "{name}">"#), cell).stderr.contains("only a relative path"));
    }
    let laughs: String =
        (1..20).map(|level| format!(r#"<!ENTITY a{level} "{}">"#, format!("&a{};", level - 1).repeat(10))).collect();
    for body in ["&a19;", r#"<cell id="&a19;"/>"#] {
        let run = model(&format!(r#"<!ENTITY a0 "ha">{laughs}"#), body);
        assert!(
            run.code == Some(2) && run.stderr.contains("line 2: its entities expand past the limit"),
            "{}",
            run.stderr
        );
    }
    assert!(weigh(&[("cut.xml", "<geometry>\n<cell>")], "").stderr.contains("cell at line 2: it is never closed"));
}
