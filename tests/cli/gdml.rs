//! GDML's solids and placements against closed forms, and what is said about bad elements.

use std::f64::consts::PI;

use crate::run::{Run, weigh};

const DEFINES: &str = r#"<constant name="two" value="sqrt(2)^2"/><quantity name="inch" value="2.54" unit="cm"/>
    <variable name="i" value="0"/><matrix name="m" coldim="2" values="1 2 3 4"/>
    <position name="a"/><position name="b" x="6"/><position name="c" y="6"/><position name="d" z="0.6" unit="cm"/>"#;

fn volume(name: &str, solid: &str, daughters: &str) -> String {
    format!(r#"<volume name="{name}"><materialref ref="m"/><solidref ref="{solid}"/>{daughters}</volume>"#)
}

fn document(solids: &str, volumes: &str) -> String {
    let common = r#"<box name="cube" x="2" y="2" z="2"/><box name="hall" x="100" y="100" z="100"/>"#;
    format!(
        "<gdml><define>{DEFINES}</define>\n<solids>{common}{solids}</solids>\n<structure>{volumes}</structure></gdml>"
    )
}

/// The last volume is the world.
fn model(solids: &str, volumes: &str) -> Run {
    weigh(&[("model.gdml", &document(solids, volumes))], "--json --air")
}

#[test]
fn each_solid_has_its_volume() {
    let planes = r#"<zplane z="0" rmin="1" rmax="2"/><zplane z="3" rmin="1" rmax="2"/><zplane z="3" rmax="2"/><zplane z="6" rmax="0"/>"#;
    let corner = r#"<rzpoint r="0" z="0"/><rzpoint r="2" z="0"/><rzpoint r="0" z="3"/>"#;
    let ends = r#"<twoDimVertex x="0" y="0"/><twoDimVertex x="0" y="2"/><twoDimVertex x="3" y="0"/>
        <section zPosition="0" scalingFactor="1"/><section zPosition="3" xOffset="5" scalingFactor="2"/>"#;
    let facets = ["acb", "abd", "bcd", "cad"].map(|own| {
        format!(r#"<triangular vertex1="{}" vertex2="{}" vertex3="{}"/>"#, &own[..1], &own[1..2], &own[2..])
    });
    let (facets, pair) = (facets.concat(), r#"<first ref="cube"/><second ref="cube"/><position x="1"/>"#);
    let nodes = r#"<multiUnionNode><solid ref="cube"/></multiUnionNode><multiUnionNode><solid ref="cube"/><positionref ref="b"/></multiUnionNode>"#;
    let twist = r#"dz="1" v1x="-1" v1y="-1" v2x="-1" v2y="1" v3x="1" v3y="1" v4x="1" v4y="-1" v5x="-1" v6y="1" v7x="1" v8y="-1""#;
    let cases = [
        ("box", r#"x="inch" y="m[2,1]" z="two""#, "", 152.4, None),
        ("tube", r#"rmin="1" rmax="2" z="4" deltaphi="270" aunit="deg""#, "", 9.0 * PI, None),
        ("cone", r#"rmax1="0" rmax2="3" z="4" deltaphi="twopi""#, "", 12.0 * PI, Some([0.0, 0.0, 1.0])),
        ("cutTube", r#"rmax="1" z="4" deltaphi="7" lowY="1" lowZ="-1" highZ="1""#, "", 4.0 * PI, None),
        ("sphere", r#"rmin="1" rmax="2" deltaphi="pi" starttheta="pi/3" deltatheta="pi/3""#, "", 7.0 * PI / 3.0, None),
        ("orb", r#"r="0.3" lunit="cm""#, "", 36.0 * PI, None),
        ("torus", r#"rmin="1" rmax="2" rtor="5" deltaphi="halfpi""#, "", 7.5 * PI * PI, None),
        ("ellipsoid", r#"ax="1" by="2" cz="3" zcut1="0" zcut2="9""#, "", 4.0 * PI, Some([0.0, 0.0, 1.125])),
        ("eltube", r#"dx="1" dy="2" dz="3""#, "", 12.0 * PI, None),
        ("elcone", r#"dx="0.5" dy="2" zmax="3" zcut="3""#, "", 72.0 * PI, Some([0.0, 0.0, -1.5])),
        ("paraboloid", r#"rlo="1" rhi="3" dz="2""#, "", 20.0 * PI, None),
        ("hype", r#"rmin="0" inst="pi/4" rmax="2" outst="pi/4" z="6""#, "", 24.0 * PI, None),
        ("para", r#"x="1" y="2" z="3" alpha="0.3" theta="0.4" phi="0.5""#, "", 6.0, Some([0.0; 3])),
        ("trd", r#"x1="2" x2="0" y1="2" y2="0" z="3""#, "", 4.0, Some([0.0, 0.0, -0.75])),
        ("trap", r#"z="2" theta="0.2" y1="2" x1="1" x2="3" y2="2" x3="1" x4="3""#, "", 8.0, None),
        ("arb8", twist, "", 16.0 / 3.0, None),
        ("tet", r#"vertex1="a" vertex2="b" vertex3="c" vertex4="d""#, "", 36.0, Some([1.5; 3])),
        ("tessellated", "", &facets, 36.0, Some([1.5; 3])),
        ("polycone", r#"deltaphi="twopi""#, planes, 13.0 * PI, None),
        ("polyhedra", r#"deltaphi="twopi" numsides="4""#, planes, 52.0, None),
        ("genericPolycone", r#"deltaphi="pi""#, corner, 2.0 * PI, None),
        ("genericPolyhedra", r#"deltaphi="twopi" numsides="4""#, corner, 8.0, Some([0.0, 0.0, 0.75])),
        ("xtru", "", ends, 21.0, None),
        ("union", "", pair, 12.0, Some([0.5, 0.0, 0.0])),
        ("subtraction", "", pair, 4.0, Some([-0.5, 0.0, 0.0])),
        ("intersection", "", pair, 4.0, Some([0.5, 0.0, 0.0])),
        ("multiUnion", "", nodes, 16.0, Some([3.0, 0.0, 0.0])),
        ("scaledSolid", "", r#"<solidref ref="cube"/><scale x="3" z="0.5"/>"#, 12.0, None),
        ("reflectedSolid", r#"solid="cube" sz="-1" dx="4""#, "", 8.0, Some([4.0, 0.0, 0.0])),
    ];
    for (kind, attributes, children, expected, centroid) in cases {
        let run = model(&format!(r#"<{kind} name="s" {attributes}>{children}</{kind}>"#), &volume(kind, "s", ""));
        run.assert_has(kind, expected, centroid);
    }
}

#[test]
fn a_placements_rotation_is_inverted_and_an_operands_is_not() {
    let turn = r#"<rotation z="90" unit="deg"/>"#;
    let solids = format!(
        r#"<reflectedSolid name="off" solid="cube" dx="5"/><intersection name="turned"><first ref="hall"/><second ref="off"/>{turn}</intersection>"#
    );
    let placed = format!(
        r#"<physvol><volumeref ref="A0x1f"/>{turn}</physvol><physvol><volumeref ref="B"/></physvol>
        <physvol><volumeref ref="C"/><scale x="-1"/></physvol>"#
    );
    let run = model(
        &solids,
        &[volume("A0x1f", "off", ""), volume("B", "turned", ""), volume("C", "off", ""), volume("W", "hall", &placed)]
            .concat(),
    );
    for (name, centre) in [("A", [0.0, -5.0, 0.0]), ("B", [0.0, 5.0, 0.0]), ("C", [-5.0, 0.0, 0.0])] {
        run.assert_has(name, 8.0, Some(centre));
    }
    run.assert_has("W", 1e6 - 24.0, None);
}

#[test]
fn assemblies_replicas_divisions_and_parameterised_volumes_displace_their_mothers() {
    let replica = |axis: &str, count: u32, width: &str| {
        let along = format!(r#"<direction {axis}="1"/><width value="{width}"/>"#);
        format!(
            r#"<replicavol number="{count}"><volumeref ref="A"/><replicate_along_axis>{along}</replicate_along_axis></replicavol>"#
        )
    };
    let division = |attributes: &str| format!(r#"<divisionvol {attributes}><volumeref ref="A"/></divisionvol>"#);
    let copies = r#"<paramvol ncopies="2"><volumeref ref="A"/><parameterised_position_size><loop for="i" from="1" to="2" step="1">
        <parameters><position x="9*i"/><box_dimensions x="i" y="1" z="1"/></parameters></loop></parameterised_position_size></paramvol>"#;
    let cases = [
        ("hall", r#"<physvol><volumeref ref="pair"/><position z="4"/></physvol>"#.into(), 2, 16.0, [3.0, 0.0, 4.0]),
        ("hall", copies.into(), 2, 3.0, [15.0, 0.0, 0.0]),
        ("hall", replica("y", 4, "25"), 4, 1e6, [0.0; 3]),
        ("rod", replica("phi", 2, "halfpi"), 2, 18.0 * PI, [0.0, 4.0 / PI, 0.0]),
        ("rod", replica("rho", 2, "1"), 2, 16.0 * PI, [0.0; 3]),
        ("rod", division(r#"axis="kZAxis" number="3" offset="1""#), 3, 27.0 * PI, [0.0, 0.0, 0.5]),
        ("hall", division(r#"axis="kXAxis" width="30""#), 3, 9e5, [-5.0, 0.0, 0.0]),
    ];
    let pair = r#"<assembly name="pair"><physvol><volumeref ref="A"/></physvol><physvol><volumeref ref="A"/><positionref ref="b"/></physvol></assembly>"#;
    for (mother, daughters, count, expected, centre) in cases {
        let run = model(
            r#"<tube name="rod" rmax="3" z="4" deltaphi="twopi"/>"#,
            &(volume("A", "cube", "") + pair + &volume("W", mother, &daughters)),
        );
        run.assert_has("A", expected, Some(centre));
        run.assert_has("", if mother == "hall" { 1e6 } else { 36.0 * PI }, None);
        assert_eq!(run.named("A")["instances"], count);
    }
}

#[test]
fn a_volume_may_come_from_another_file() {
    let world = volume("W", "hall", r#"<physvol><file name="part.gdml"/><positionref ref="c"/></physvol>"#);
    let run = weigh(
        &[("model.gdml", &document("", &world)), ("part.gdml", &document("", &volume("A", "cube", "")))],
        "--json",
    );
    run.assert_has("A", 8.0, Some([0.0, 6.0, 0.0]));
    assert_eq!(run.parts().len(), 2);
}

#[test]
fn a_layer_far_thinner_than_the_usual_tolerance_is_weighed() {
    let film = volume("A", "film", "") + &volume("W", "cube", r#"<physvol><volumeref ref="A"/></physvol>"#);
    model(r#"<box name="film" x="2" y="2" z="100*nm"/>"#, &film).assert_has("W", 8.0 - 4e-4, None);
}

#[test]
fn a_bad_solid_costs_its_volume_and_the_mother_that_it_displaces() {
    let place = |name: &str, x: u32| format!(r#"<physvol><volumeref ref="{name}"/><position x="{x}"/></physvol>"#);
    let volumes = [volume("A", "bad", ""), volume("B", "cube", ""), volume("C", "wrung", "")].concat();
    let world = volume("W", "hall", &[place("A", 0), place("B", 9), place("C", 20)].concat());
    let run =
        model(r#"<orb name="bad" r="3*radius"/><twistedbox name="wrung" x="1" y="1" z="1"/>"#, &(volumes + &world));
    run.assert_has("B", 8.0, None);
    for name in ["A", "W"] {
        assert!(
            run.named(name)["error"].as_str().unwrap().contains("orb 'bad' at line 4: its r: 'radius' is not defined")
        );
    }
    assert!(
        run.named("C")["status"] == "unsupported" && run.named("C")["error"].as_str().unwrap().contains("twistedbox")
    );
    let endless = model(r#"<loop for="i" from="0" to="1e12" step="1"><orb name="o[i]" r="1"/></loop>"#, &world);
    assert!(endless.code == Some(2) && endless.stderr.contains("past the limit"));
}
