//! `selvedge mass`: its sums, its tables of densities and its forms of output. And cells in `eval`'s files.

use std::f64::consts::PI;

use crate::run::{STOCK, assert_close, finish, start, weigh};

const BUNDLE: &str = include_str!("../../data/fuel-bundle.xml");

const PAIR: &str = "put a.r comb region yes id 1 giftmater 5 los 50 tree {l brick}
put b.r comb region yes id 2 giftmater 6 los 100 tree {l brick}
put top comb region no tree {u {l a.r} {u {l b.r {1 0 0 10 0 1 0 0 0 0 1 0 0 0 0 1}} {l b.r {1 0 0 -10 0 1 0 0 0 0 1 0 0 0 0 1}}}}";

#[test]
fn masses_and_inertias_are_summed_over_instances_with_the_line_of_sight() {
    let model = format!("{STOCK}{PAIR}");
    let tables = [
        (".density", "# steel and foam\n5 8.0 steel, mild\n6\t2 foam\n", ""),
        ("t.csv", "\u{feff}Material;Density (kg/m3)\r\n5;8000,0\r\n\r\n\"6\";2000\r\n", "--densities t.csv"),
        ("t.csv", "Densities, 2nd draft\n\nname;density\n-;kg/m3\n5;8000\n6;2000", "--densities t.csv"),
        ("t.csv", "a.r,8\n*,2", "--densities t.csv"),
    ];
    for (name, table, options) in tables {
        let run = weigh(&[("m.asc", &model), (name, table)], format!("top --json --by material {options}").trim());
        let (total, own) = (run.named(""), (9.0 + 4.0) / 12.0);
        run.assert_has("6", 48.0, Some([1.0, 1.5, 2.0]));
        assert_close(&(1e6 * total["mass"].as_f64().unwrap()).into(), 192.0);
        assert_close(&(1e6 * total["inertia"][2][2].as_f64().unwrap()).into(), 192.0 * own + 96.0 * 100.0);
        assert_eq!((run.code, &total["instances"]), (Some(0), &3.into()));
    }
    let unknown = weigh(&[("m.asc", &model)], "top");
    assert!(unknown.code == Some(0) && unknown.stderr.contains("no density is known for material 5, 6"));
    let misspelt = weigh(&[("m.xml", BUNDLE), ("t.csv", "feul,8\nwater,1")], "--densities t.csv");
    assert!(misspelt.stderr.contains("no part uses the density of feul\n"), "{}", misspelt.stderr);
    let bad = weigh(&[("m.asc", &model), ("t.csv", "5,8\n6,heavy")], "--densities t.csv");
    assert!(bad.code == Some(2) && bad.stderr.contains("t.csv: line 2: 'heavy' is no density"));
}

#[test]
fn the_sums_of_a_lattice_are_those_of_its_listed_parts() {
    let (folder, options) = (tempfile::tempdir().unwrap(), "--json --box=-7:40,-21:13,5:18");
    let listed = finish(start(folder.path(), &format!("eval - {options}")), BUNDLE).parts();
    let sums = weigh(&[("m.xml", BUNDLE)], options);
    for name in ["1", "2", "3", "4", "6"] {
        let own = Vec::from_iter(listed.iter().filter(|part| part["name"] == name && part["status"] == "ok"));
        let sum = |term: &dyn Fn(&serde_json::Value) -> f64| {
            own.iter().map(|part| term(part) * part["volume"].as_f64().unwrap()).sum::<f64>()
        };
        let centroid = [0, 1, 2].map(|i| sum(&|part| part["centroid"][i].as_f64().unwrap()) / sum(&|_| 1.0));
        sums.assert_has(name, sum(&|_| 1.0), Some(centroid));
        assert_eq!(sums.named(name)["instances"], own.len());
    }
}

#[test]
fn cells_are_chosen_by_name_by_path_and_by_pattern() {
    let rods = 18.0 * 800.0 * PI;
    let cases = [
        ("1", rods),
        ("/m/6", 6600.0 * PI),
        ("5", 51_200.0 * PI),
        ("--exclude [2-6] --exclude 5x", 0.0),
        ("5 --exclude 1", 51_200.0 * PI - rods),
    ];
    for (options, volume) in cases {
        assert_close(&weigh(&[("m.xml", BUNDLE)], &format!("--json {options}")).named("")["volume"], volume);
    }
    weigh(&[("m.xml", BUNDLE)], "--json --fuse").assert_has("m", 57_800.0 * PI, None);
    assert_eq!(weigh(&[("m.xml", BUNDLE)], "/m/7").code, Some(2));
}

#[test]
fn names_stay_text_in_csv() {
    let run = weigh(&[("m.xml", &BUNDLE.replace("\"fuel\"", "'=1+\"a\",b'"))], "--csv --by material");
    assert!(run.stdout.starts_with("name,material,status,instances,volume_mm3,mass_kg,"));
    assert!(
        run.stdout.contains("\n\"'=1+\"\"a\"\",b\",") && run.stdout.lines().last().unwrap().starts_with(",,ok,74,"),
        "{}",
        run.stdout
    );
}

#[test]
fn files_keep_the_hierarchy_the_instances_and_the_materials() {
    let folder = tempfile::tempdir().unwrap();
    let run = finish(start(folder.path(), "eval - -o a.step -o a.glb"), BUNDLE);
    assert!(run.stdout.lines().last().unwrap().starts_with("total            181584.0554"), "{}", run.stdout);
    let [step, glb] = ["a.step", "a.glb"]
        .map(|name| String::from_utf8_lossy(&std::fs::read(folder.path().join(name)).unwrap()).into_owned());
    assert_eq!(step.matches("MANIFOLD_SOLID_BREP('1',").count(), 1);
    assert!(step.contains("PRODUCT('lattice 10'") && step.contains("DESCRIPTIVE_REPRESENTATION_ITEM('cladding'"));
    assert_eq!(step.matches("COLOUR_RGB").count(), 4);
    assert!(glb.contains(r#""name":"steel""#) && glb.contains(r#""name":"universe 1""#));
}
