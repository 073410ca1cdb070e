//! What each format holds: names, colours, instances and numbers.

use std::fs;
use std::io::{Cursor, Read};

use serde_json::{Value, json};

use crate::run::{Run, run_in};

const NAME: &str = "it's <\"é\"> & \\ co";
/// A red region with an awkward name: twice in place, and once mirrored.
const MODEL: &str = r#"put {it's <"é"> & \ co} comb region yes tree {- {l brick} {l rod}}
attr set {it's <"é"> & \ co} color 255/0/0
put pair comb tree {u {l {it's <"é"> & \ co}} {l {it's <"é"> & \ co} {0 -1 0 9  1 0 0 0  0 0 1 0  0 0 0 1}}}
put top comb tree {u {l pair} {l {it's <"é"> & \ co} {-1 0 0 -1  0 1 0 0  0 0 1 0  0 0 0 1}}}
"#;

/// Runs a command that ends with the name of a file, and reads that.
fn written(more: &str, arguments: &str) -> (Run, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let done = run_in(folder.path(), more, arguments);
    assert_eq!(done.code, Some(0), "{}", done.stderr);
    (done, fs::read(folder.path().join(arguments.rsplit(' ').next().unwrap())).unwrap())
}

fn text(arguments: &str) -> String {
    String::from_utf8(written(MODEL, arguments).1).unwrap()
}

#[test]
fn step_shares_instances_and_escapes_names() {
    let step = text("eval - top -o all.step");
    let entities =
        ["=MANIFOLD_SOLID_BREP(", "=NEXT_ASSEMBLY_USAGE_OCCURRENCE(", "=PRODUCT(", "=COLOUR_RGB('',1.0,0.0,0.0)"];
    assert_eq!(entities.map(|entity| step.matches(entity).count()), [2, 4, 4, 1]);
    assert!(step.is_ascii() && step.contains(r#"PRODUCT('it''s <"\X2\00E9\X0\"> & \\ co'"#));
}

#[test]
fn no_two_products_or_occurrences_in_step_share_a_name() {
    let more = "put side comb tree {l brick.r}
        put top comb tree {u {l side} {u {l side {-1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1}} {l side}}}";
    let step = String::from_utf8(written(more, "eval - top brick.r -o side.step").1).unwrap();
    let names = |entity: &str, field: usize| {
        let mut names: Vec<_> =
            step.split(entity).skip(1).map(|rest| rest.split('\'').nth(2 * field + 1).unwrap()).collect();
        names.sort_unstable();
        names.join(" ")
    };
    assert_eq!([0, 1].map(|field| names("=PRODUCT(", field)), ["brick.r brick.r~2 side side~2 side~3 side~4 top"; 2]);
    assert_eq!(names("_OCCURRENCE(", 1), "brick.r brick.r~2 brick.r~3 brick.r~4 side side~2 side~3 top");
}

#[test]
fn what_rounding_changes_is_reported() {
    let more = "put two comb region yes tree {u {l brick} {l brick {1 0 0 2  0 1 0 3  0 0 1 0  0 0 0 1}}}";
    let (done, _) = written(more, "eval - two --json --resolution 1e-4 -o two.step");
    assert_eq!(
        done.column("warnings"),
        [json!(["rounded for STEP: non-manifold edges split: 1, non-manifold vertices split: 2"])]
    );
    assert_eq!(done.column("uncertainty"), [json!(1e-4)]);
}

#[test]
fn text_stl_has_a_named_solid_for_each_part() {
    let stl = text("eval - brick.r rod.r --ascii --angle 45 -o all.stl");
    assert_eq!(
        stl.lines().filter(|line| line.contains("solid")).collect::<Vec<_>>(),
        ["solid brick.r", "endsolid brick.r", "solid rod.r", "endsolid rod.r"]
    );
    assert_eq!(stl.split("endsolid").next().unwrap().matches("vertex 2e0 ").count(), 18);
}

#[test]
fn obj_has_outward_normals_and_a_library_of_colours() {
    let folder = tempfile::tempdir().unwrap();
    let done = run_in(folder.path(), MODEL, "eval - top brick.r --json -o all.obj");
    assert_eq!(done.column("files")[2..], [json!(["all.obj", "all.mtl"]), json!(["all.obj"])]);
    let [obj, library] = ["all.obj", "all.mtl"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert!(
        obj.contains(&format!("mtllib all.mtl\no {NAME}\nusemtl rgb_ff0000\n"))
            && obj.contains("o brick.r\nusemtl plain\n")
    );
    assert!(library.contains("newmtl rgb_ff0000\nKd 1.0 0.0 0.0\n") && library.contains("newmtl plain"));
    let rows = |key: &'static str| obj.lines().filter_map(move |line| line.strip_prefix(key));
    let vectors = |key| {
        rows(key)
            .map(|row| nalgebra::Vector3::from_iterator(row.split(' ').map(|x| x.parse::<f64>().unwrap())))
            .collect::<Vec<_>>()
    };
    let (points, normals) = (vectors("v "), vectors("vn "));
    for face in rows("f ") {
        let numbers: Vec<_> =
            face.split([' ', '/']).filter_map(|number| Some(number.parse::<usize>().ok()? - 1)).collect();
        let [a, b, c] = [0, 2, 4].map(|corner| points[numbers[corner]]);
        assert!(
            [1, 3, 5].iter().all(|&corner| normals[numbers[corner]].dot(&(b - a).cross(&(c - a)).normalize()) > 0.95)
        );
    }
}

fn three_mf(model: &str, object: &str) -> String {
    let bytes = written(model, &format!("eval - {object} -o all.3mf")).1;
    let mut package = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut text = String::new();
    package.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn three_mf_keeps_coordinates_below_a_billion_by_a_scale() {
    let model = three_mf("put far tgc V {0 0 0} H {0 0 3e9} A {1e9 0 0} B {0 1e9 0} C {1e9 0 0} D {0 1e9 0}", "far");
    let heights = model.split(" z=\"").skip(1).map(|rest| rest.split('"').next().unwrap().parse::<f64>().unwrap());
    assert!((8.0 * heights.fold(0.0, f64::max) - 3e9).abs() < 1.0, "{model}");
    assert!(model.contains(r#"transform="8.0 0.0 0.0 0.0 8.0 "#), "{model}");
}

#[test]
fn three_mf_shares_meshes_but_for_mirrors() {
    let model = three_mf(MODEL, "top");
    assert_eq!(["<object ", "<item ", "displaycolor=\"#FF0000\""].map(|tag| model.matches(tag).count()), [2, 3, 1]);
    assert!(model.contains(r#"name="it&apos;s &lt;&quot;é&quot;&gt; &amp; \ co""#));
    assert!(model.contains(r#"transform="0.0 1.0 0.0 -1.0 0.0 0.0 0.0 0.0 1.0 9.0 0.0 0.0""#));
}

#[test]
fn three_mf_has_every_material_before_any_object() {
    let model = three_mf("attr set brick.r color 255/0/0\nattr set bored.r color 0/0/255", "brick.r rod.r bored.r");
    let starts = ["<basematerials ", "<object ", "<item "];
    let lines = model.lines().filter(|line| starts.iter().any(|start| line.starts_with(start)));
    let expected = [
        r##"<basematerials id="1"><base name="#FF0000" "##,
        r##"<basematerials id="2"><base name="#0000FF" "##,
        r#"<object id="3" type="model" name="brick.r" pid="1" "#,
        r#"<object id="4" type="model" name="rod.r">"#,
        r#"<object id="5" type="model" name="bored.r" pid="2" "#,
        r#"<item objectid="3" "#,
        r#"<item objectid="4" "#,
        r#"<item objectid="5" "#,
    ];
    assert_eq!(lines.zip(expected).map(|(line, start)| &line[..start.len()]).collect::<Vec<_>>(), expected);
}

#[test]
fn glb_keeps_the_tree_in_metres() {
    let bytes = written(MODEL, "eval - top -o all.glb").1;
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    let scene: Value = serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap();
    let (nodes, meshes) = (scene["nodes"].as_array().unwrap(), scene["meshes"].as_array().unwrap());
    assert_eq!((word(8), meshes.len()), (bytes.len(), 1));
    assert_eq!(
        nodes.iter().map(|node| node["name"].as_str().unwrap()).collect::<Vec<_>>(),
        ["all", "top", "pair", NAME, NAME, NAME]
    );
    assert_eq!(
        [&nodes[0]["scale"][0], &nodes[3]["scale"][0], &nodes[3]["translation"]],
        [&json!(0.001), &json!(-1.0), &json!([-2.0, 1.5, 2.0])]
    );
    assert_eq!(scene["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"], json!([1.0, 0.0, 0.0, 1.0]));
}

#[test]
fn json_has_the_polynomial_and_box_of_each_vertex() {
    let more = "put ball sph V {0 0 0} A {2 0 0} B {0 2 0} C {0 0 2}\nput wall half N {0 1 0} d 1
        put cut comb region yes tree {n {n {l brick} {l ball}} {l wall}}";
    let file: Value = serde_json::from_slice(&written(more, "eval - cut -o cut.json").1).unwrap();
    assert_eq!(
        (&file["format"], &file["version"], &file["parts"][0]["brep"]),
        (&json!("selvedge-brep"), &json!(1), &json!(0))
    );
    let [vertices, faces] = ["vertices", "faces"].map(|key| file["breps"][0][key].as_array().unwrap());
    let vertex = vertices.iter().find(|vertex| vertex["position"] == json!([3f64.sqrt(), 1.0, 0.0])).unwrap();
    assert_eq!(vertex["polynomials"], json!([["-3", "0", "1"], ["-1", "1"], ["0", "1"]]));
    let [low, high] = [0, 1].map(|end| vertex["box"][0][end].as_str().unwrap().parse::<rug::Rational>().unwrap());
    assert!(low > 0 && low.square() < 3 && high.square() > 3);
    let round = faces.iter().find(|face| face["primitives"] == json!(["ball"])).unwrap();
    let equation = &file["breps"][0]["surfaces"][round["surface"].as_u64().unwrap() as usize]["equation"];
    assert_eq!(
        (equation, &round["outside"]),
        (&json!([["1", [2, 0, 0]], ["1", [0, 2, 0]], ["1", [0, 0, 2]], ["-4", [0, 0, 0]]]), &json!(1))
    );
}

/// The share of a picture's pixels that pass a test.
fn share(bytes: &[u8], test: impl Fn([u8; 3]) -> bool) -> f64 {
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    3.0 * pixels.as_chunks().0.iter().filter(|&&pixel| test(pixel)).count() as f64 / pixels.len() as f64
}

#[test]
fn a_picture_has_the_colour_and_only_the_edges_that_show() {
    let more = "put ball sph V {0 0 0} A {9 0 0} B {0 9 0} C {0 0 9}\nput ball.r comb region yes tree {l ball}\nattr set ball.r color 255/0/0";
    let [alone, around] =
        ["ball.r", "ball.r brick.r"].map(|parts| written(more, &format!("eval - {parts} -o ball.png")).1);
    assert!(alone == around, "the brick is inside the ball");
    // A disc of 928 pixels across, in 1200 by 1000.
    assert!((share(&alone, |[red, green, _]| red > green.saturating_add(50)) - 0.563).abs() < 0.01);
    assert!((0.001..0.005).contains(&share(&alone, |pixel| pixel.iter().all(|&level| level < 60))));
}

#[test]
fn degeneracies_are_marked_even_on_an_empty_part() {
    let more = "put flat comb region yes tree {n {l brick} {l brick {1 0 0 2  0 1 0 0  0 0 1 0  0 0 0 1}}}";
    let is_mark = |pixel| pixel == [213, 94, 0];
    assert_eq!(share(&written(more, "degeneracies - brick.r -o plain.png").1, is_mark), 0.0);
    assert!(share(&written(more, "degeneracies - flat -o flat.png").1, is_mark) > 0.0);
    assert_eq!(crate::run::run("", "degeneracies - -o marks.stl").code, Some(2));
}
