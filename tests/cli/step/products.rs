//! Assemblies, names and colours.

use std::f64::consts::PI;

use serde_json::json;

use super::file::{File, METRE, RADIAN, rod_and_brick};
use super::{eval, run_on};
use crate::run::assert_close;

/// Two uses of a pair of bricks, one of them turned by a quarter.
fn nested() -> String {
    let mut file = File::new();
    let solid = file.brick("", [2.0, 4.0, 6.0]);
    let (brick, pair, top) = (file.product("brick", &[solid]), file.product("pair", &[]), file.product("top", &[]));
    file.place(&brick, &pair, [0.0; 3], [1.0, 0.0]);
    file.place(&brick, &pair, [10.0, 0.0, 0.0], [1.0, 0.0]);
    file.place(&pair, &top, [0.0; 3], [1.0, 0.0]);
    file.place(&pair, &top, [0.0, 0.0, 20.0], [0.0, 1.0]);
    file.text()
}

#[test]
fn each_instance_is_in_its_place() {
    let run = eval(&nested());
    assert_eq!(run.column("path"), ["/top/pair/brick"; 4]);
    let expected = [[1.0, 2.0, 3.0], [11.0, 2.0, 3.0], [-2.0, 1.0, 23.0], [-2.0, 11.0, 23.0]];
    for (centroid, expected) in run.column("centroid").iter().zip(expected) {
        (0..3).for_each(|i| assert_close(&centroid[i], expected[i]));
    }
    assert_eq!(run_on(&nested(), "eval a.step --regions --json").column("name"), ["brick"]);
}

#[test]
fn ls_shows_the_products_and_mass_sums_their_instances() {
    let listing = run_on(&nested(), "ls a.step").stdout;
    assert!(listing.starts_with("top  [group]\n  u pair  [group]\n    u brick  [B-rep]\n"), "{listing}");
    assert_eq!(run_on(&nested(), "ls a.step --count").stdout, "4\n");
    let run = run_on(&nested(), "mass a.step --json");
    run.assert_has("brick", 4.0 * 48.0, Some([2.0, 4.0, 13.0]));
    assert_eq!(run.named("brick")["instances"], 4);
}

#[test]
fn a_part_keeps_its_unit_in_an_assembly_with_another() {
    let mut file = File::new();
    let solid = file.cylinder(1.0, 4.0);
    let rod = file.product("rod", &[solid]);
    file.set_units(METRE, RADIAN);
    let top = file.product("top", &[]);
    file.place(&rod, &top, [0.5, 0.0, 0.0], [1.0, 0.0]);
    eval(&file.text()).assert_has("rod", 4.0 * PI, Some([500.0, 0.0, 2.0]));
}

#[test]
fn mapped_items_are_instances() {
    let mut file = File::new();
    let solid = file.brick("", [2.0; 3]);
    let cube = file.product("cube", &[solid]);
    let items = [5.0, 9.0].map(|x| file.mapped(&cube, [x, 0.0, 0.0]));
    file.product("row", &items);
    run_on(&file.text(), "mass a.step --json").assert_has("cube", 16.0, Some([8.0, 1.0, 1.0]));
}

#[test]
fn the_solids_of_one_product_are_parts_with_their_own_names() {
    let mut file = File::new();
    let solids = [file.brick("lid", [1.0; 3]), file.brick("base", [2.0; 3])];
    file.product("case", &solids);
    let run = eval(&file.text());
    assert_eq!(run.column("path"), ["/case/lid", "/case/base"]);
    run.assert_has("base", 8.0, None);
}

#[test]
fn escapes_in_names_are_undone() {
    let names = [
        (r"\X2\041E0441044C\X0\ 1", "Ось 1"),
        (r"\X2\D83DDD29\X0\ \X4\0001F527\X0\", "🔩 🔧"),
        (r"Geh\X\E4use \S\D", "Gehäuse Ä"),
        (r"it''s a\\b; (#1)", r"it's a\b; (#1)"),
        ("größer", "größer"),
        ("007", "007"),
    ];
    let mut file = File::new();
    for (spelling, _) in names {
        let solid = file.brick("", [1.0; 3]);
        file.product(spelling, &[solid]);
    }
    let run = eval(&file.text());
    names.iter().for_each(|(_, name)| run.assert_has(name, 1.0, None));
}

#[test]
fn products_of_one_name_stay_apart() {
    let run = eval(&rod_and_brick().text().replace("'brick'", "'rod'"));
    let names = run.column("name");
    assert!(names.len() == 2 && names[0] != names[1], "{names:?}");
    assert_close(&run.column("volume").iter().map(|own| own.as_f64().unwrap()).sum::<f64>().into(), 24.0 + 4.0 * PI);
}

#[test]
fn a_colour_is_that_of_the_solid_or_else_of_its_faces() {
    let mut file = rod_and_brick();
    file.paint(&file.first("ADVANCED_FACE"), "DRAUGHTING_PRE_DEFINED_COLOUR('yellow')");
    file.paint(&file.first("FACE"), "COLOUR_RGB('',0.,0.,0.)");
    file.paint(&file.first("FACETED_BREP"), "COLOUR_RGB('',1.,0.2,0.)");
    let run = eval(&file.text());
    assert_eq!(json!([run.named("rod")["color"], run.named("brick")["color"]]), json!([[255, 255, 0], [255, 51, 0]]));
}
