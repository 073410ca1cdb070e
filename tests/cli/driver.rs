//! The command line and the library are one driver, and a group is evaluated and written once.

use std::f64::consts::PI;

use selvedge::{Batch, Model, Options, Selection};

use crate::run::{STOCK, assert_close, run_in};

/// Two regions that a third cuts.
const UNIT: &str = "put unit comb tree {- {u {l brick.r} {l brick.r {1 0 0 3  0 1 0 0  0 0 1 0  0 0 0 1}}} {l rod.r}}
    attr set brick.r color 1/2/3\n";

fn top(members: impl IntoIterator<Item = String>) -> String {
    let tree = members.into_iter().map(|member| format!("l {member}")).reduce(|a, b| format!("u {{{a}}} {{{b}}}"));
    format!("{UNIT}put top comb tree {{{}}}\n", tree.unwrap())
}

#[test]
fn both_write_the_same_bytes_for_scaled_mirrored_and_repeated_regions() {
    let more = top([
        "bored.r",
        "bored.r {1 0 0 9  0 1 0 0  0 0 1 0  0 0 0 1}",
        "bored.r {-1 0 0 0  0 1 0 9  0 0 1 0  0 0 0 1}",
        "bored.r {1 0 0 0  0 1 0 0  0 0 1 9  0 0 0 0.5}",
        "bored.r {3 0 0 20  0 1 0 0  0 0 1 0  0 0 0 1}",
        "unit {0.866025 -0.5 0 30  0.5 0.866025 0 0  0 0 1 0  0 0 0 1}",
        "unit {1 0 0 40  0 -1 0 0  0 0 1 0  0 0 0 1}",
    ]
    .map(String::from));
    let paths = ["step", "stl", "obj", "3mf", "glb", "json", "png"].map(|extension| format!("all.{extension}"));
    let folder = tempfile::tempdir().unwrap();
    let printed =
        run_in(folder.path(), &more, &format!("eval - top --json -o {{name}}.stp -o {}", paths.join(" -o "))).parts();

    let model = Model::from_bytes("model", format!("{STOCK}{more}").as_bytes()).unwrap();
    let assembly = model.assembly(&Selection::new().object("top")).unwrap();
    let batch = paths.iter().fold(Batch::new(&assembly).output("{name}.stp", None), |all, path| all.output(path, None));
    let mut files = Vec::new();
    let written = batch.in_memory(true).threads(1).run(&Options::new(), |report| files.extend(report.contents));
    files.extend(written.unwrap().into_iter().flat_map(|file| file.contents));
    assert_eq!(files.len(), folder.path().read_dir().unwrap().count());
    for (path, bytes) in files {
        assert!(std::fs::read(folder.path().join(&path)).unwrap() == bytes, "{path:?}");
    }
    assert_eq!(printed.len(), 9);
    for (part, printed) in assembly.parts().zip(printed) {
        let solid = part.shape().unwrap().evaluate().unwrap();
        assert_eq!(printed["volume"].to_string().parse::<f32>(), Ok(solid.volume() as f32));
        assert_close(&printed["area"], solid.area());
        assert_close(&printed["centroid"][1], solid.centroid()[1]);
        assert_eq!(printed["faces"], solid.faces().len());
    }
}

#[test]
fn a_group_with_a_cut_that_is_placed_200_times_is_evaluated_and_written_once() {
    let placed = |step: i32| {
        let (sin, cos) = (f64::from(step) * 0.1).sin_cos();
        format!("unit {{{cos:.6} {:.6} 0 {}  {sin:.6} {cos:.6} 0 0  0 0 1 0  0 0 0 1}}", -sin, 20 * step)
    };
    let folder = tempfile::tempdir().unwrap();
    let parts = run_in(folder.path(), &top((0..200).map(placed)), "eval - top --json -o all.step").parts();
    assert_eq!((parts.len(), parts.iter().filter(|part| part["seconds"] != 0.0).count()), (400, 2));
    assert!((parts[398]["volume"].as_f64().unwrap() - (24.0 - PI)).abs() < 1e-4);
    let step = std::fs::read_to_string(folder.path().join("all.step")).unwrap();
    // The top object, the group, and the group's two parts.
    assert_eq!([step.matches("=MANIFOLD_SOLID_BREP(").count(), step.matches("=PRODUCT(").count()], [2, 4]);
    assert_eq!(step.matches("=NEXT_ASSEMBLY_USAGE_OCCURRENCE(").count(), 200 + 2);
}

#[test]
fn no_file_of_the_command_line_names_an_inner_crate() {
    let mut pending = vec![std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/cli")];
    while let Some(path) = pending.pop() {
        match path.read_dir() {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let text = std::fs::read_to_string(&path).unwrap();
                assert!(
                    ["brep", "io", "model"].iter().all(|name| !text.contains(&format!("selvedge_{name}"))),
                    "{path:?}"
                );
            }
        }
    }
}
