//! Mesh files as models and as operands of `combine`, whole and as people really have them.

use std::f64::consts::PI;

use serde_json::json;

use crate::run::{Run, STOCK, assert_close, finish, run_in, start};

/// A tetrahedron of volume 1.
pub const CORNER: &str = "OFF\n4 4 0\n0 0 0\n1 0 0\n0 2 0\n0 0 3\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n";

const QUADS: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

type Triangle = [[f64; 3]; 3];

fn corners(low: f64) -> [[f64; 3]; 8] {
    std::array::from_fn(|i| [0, 1, 2].map(|axis| low + 10.0 * (i >> axis & 1) as f64))
}

/// The triangles of a cube of side 10.
fn cube(low: f64) -> Vec<Triangle> {
    QUADS.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).map(|own| own.map(|i| corners(low)[i])).collect()
}

fn stl(triangles: &[Triangle]) -> String {
    let facet = |triangle: &Triangle| {
        let points = triangle.map(|[x, y, z]| format!("vertex {x} {y} {z}\n")).concat();
        format!("facet normal 0 0 0\nouter loop\n{points}endloop\nendfacet\n")
    };
    format!("solid cube\n{}endsolid cube\n", String::from_iter(triangles.iter().map(facet)))
}

fn with_files(files: &[(&str, &[u8])], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    finish(start(folder.path(), arguments), STOCK)
}

fn evaluate(bytes: impl AsRef<[u8]>) -> Run {
    with_files(&[("mesh", bytes.as_ref())], "eval mesh --json --verify")
}

#[test]
fn what_is_written_is_read_back_with_whole_faces() {
    let folder = tempfile::tempdir().unwrap();
    for (file, options) in [("a.stl", ""), ("b.stl", " --ascii"), ("c.obj", ""), ("d.3mf", "")] {
        run_in(folder.path(), "", &format!("eval - brick.r -o {file}{options}"));
        let run = run_in(folder.path(), "", &format!("eval {file} --json --unit cm"));
        assert_eq!((run.column("volume"), run.column("faces")), (vec![json!(24000.0)], vec![json!(6)]), "{file}");
    }
}

#[test]
fn ply_has_polygons_in_text_and_both_byte_orders() {
    let header = |format: &str| {
        let points = "element vertex 8\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red";
        format!(
            "ply\nformat {format} 1.0\n{points}\nelement face 6\nproperty list uchar int vertex_indices\nend_header\n"
        )
    };
    let binary = |format: &str, word: fn(u32) -> [u8; 4]| {
        let points = corners(0.0).map(|point| [&point.map(|x| word((x as f32).to_bits())).concat()[..], &[9]].concat());
        let faces = QUADS.map(|quad| [&[4], &quad.map(|corner| word(corner as u32)).concat()[..]].concat());
        [header(format).into_bytes(), points.concat(), faces.concat()].concat()
    };
    let text = header("ascii")
        + &corners(0.0).map(|[x, y, z]| format!("{x} {y} {z} 9\n")).concat()
        + &QUADS.map(|[a, b, c, d]| format!("4 {a} {b} {c} {d}\n")).concat();
    let [little, big] =
        [binary("binary_little_endian", u32::to_le_bytes), binary("binary_big_endian", u32::to_be_bytes)];
    for bytes in [text.into_bytes(), little, big] {
        assert_eq!(evaluate(&bytes).column("volume"), [1000.0]);
        let cut = evaluate(&bytes[..bytes.len() - 12]);
        assert!(cut.code != Some(0) && cut.stderr.contains("mesh: "), "{}", cut.stderr);
    }
}

#[test]
fn a_bad_object_of_an_obj_file_costs_only_itself() {
    let object = |name: &str, low, last| {
        let points = corners(low).map(|[x, y, z]| format!("v {x} {y} {z}\n")).concat();
        let faces = QUADS.map(|quad| format!("f {}\n", quad.map(|i| format!("{}//1", i as i32 - 8)).join(" ")));
        format!("o {name}\n{points}{}{last}", faces.concat())
    };
    let run = evaluate(object("good", 0.0, "") + &object("bad", 20.0, "f 1 2 99\n"));
    assert_eq!(
        (run.column("name"), run.column("status")),
        (vec![json!("good"), json!("bad")], vec![json!("ok"), json!("failed")])
    );
    assert!(run.stderr.contains("line 31"), "{}", run.stderr);
}

#[test]
fn untidy_meshes_are_mended() {
    let edited = |edit: fn(&mut Vec<Triangle>)| {
        let mut triangles = cube(0.0);
        edit(&mut triangles);
        triangles
    };
    let cases = [
        (edited(|all| all.push(all[3])), 1000.0, 6),
        (edited(|all| all[5].reverse()), 1000.0, 6),
        (edited(|all| all.push([all[0][0], all[0][0], all[0][1]])), 1000.0, 6),
        (edited(|all| all[11][1][1] += 1e-4), 1000.0, 6),
        (edited(|all| all.extend(cube(5.0))), 1875.0, 12),
        (edited(|all| *all = cube(0.0).into_iter().chain(cube(5.0)).map(|[a, b, c]| [a, c, b]).collect()), 1875.0, 12),
    ];
    for (index, (triangles, volume, faces)) in cases.into_iter().enumerate() {
        let part = evaluate(stl(&triangles)).parts().remove(0);
        assert_eq!(part["faces"], faces, "case {index}: {part}");
        assert_close(&part["volume"], volume);
    }
}

#[test]
fn an_open_mesh_is_told_where_it_is_open() {
    let run = evaluate(stl(&cube(70.0)[1..]));
    assert_eq!(run.column("status"), ["failed"]);
    assert!(run.column("error")[0].as_str().unwrap().contains("70"), "{}", run.stdout);
}

#[test]
fn files_of_any_formats_are_combined() {
    let cube = stl(&cube(0.0));
    let files = [("cube.stl", cube.as_bytes()), ("ball.csg", b"sphere(r = 3);"), ("corner.off", CORNER.as_bytes())];
    for (operands, volume) in [
        ("difference cube.stl ball.csg", 1000.0 - 4.5 * PI),
        ("union cube.stl ball.csg corner.off", 1000.0 + 31.5 * PI),
        ("intersection cube.stl -", 24.0),
        ("difference cube.stl - corner.off --box=0:5,0:5,0:5", 125.0 - 24.0),
    ] {
        let run = with_files(&files, &format!("combine {operands} --json --verify"));
        assert_eq!(run.parts().len(), 1, "{}", run.stderr);
        assert_close(&run.column("volume")[0], volume);
    }
    assert_eq!(with_files(&files, "combine union cube.stl gone.stl").code, Some(2));
}
