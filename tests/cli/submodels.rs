//! Solids that are whole trees of a database.

use std::f64::consts::PI;

use crate::run::{STOCK, run, run_in};

#[test]
fn a_submodel_is_the_union_of_its_regions_without_their_air() {
    let more = "put far ell V {9 9 9} A {1 0 0} B {0 1 0} C {0 0 1}\nput air.r comb region yes air 1 tree {l far}
        put all comb tree {u {u {l bored.r} {l rod.r}} {l air.r}}\nput s submodel treetop all
        put r comb region yes tree {l s {2 0 0 5  0 2 0 0  0 0 2 0  0 0 0 1}}";
    run(more, "eval - r --json").assert_has("r", 8.0 * 24.0, Some([7.0, 3.0, 4.0]));
    run(more, "eval - s --json --air").assert_has("s", 24.0 + 4.0 * PI / 3.0, None);
}

#[test]
fn a_submodel_finds_its_files_beside_the_database_that_names_them() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    std::fs::write(folder.path().join("parts/stock.asc"), STOCK).unwrap();
    std::fs::write(folder.path().join("parts/middle.asc"), "put inner submodel file stock.asc treetop bored.r\n")
        .unwrap();
    let more = "put s submodel file parts/middle.asc treetop inner";
    run_in(folder.path(), more, "eval - s --json").assert_has("s", 24.0 - PI, None);
}

#[test]
fn a_submodel_that_leads_nowhere_or_to_itself_fails_alone() {
    for (definition, cause) in [
        ("file gone.g treetop all", "its file 'gone.g' is missing"),
        ("treetop brik.r", "no object is named 'brik.r'"),
        ("treetop twice", "it contains itself"),
    ] {
        let run = run(
            &format!("put s submodel {definition}\nput twice comb tree {{u {{l s}} {{l s}}}}"),
            "eval - s rod.r --json",
        );
        let error = run.named("s")["error"].as_str().unwrap().to_string();
        assert!(error.contains("line 7: 's': ") && error.contains(cause), "{error}");
        run.assert_has("rod.r", PI, None);
    }
}
