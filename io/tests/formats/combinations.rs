//! The keys and attributes of combinations, and the forms of `put` that have no keys.

use selvedge_model::csg::Primitive;
use selvedge_model::graph::Identity;
use selvedge_model::{Assembly, Selection};

use crate::scene::{BALL, lower, parse, select};
use crate::twins::{V5_HEADER, v5_object};

/// The colour and the codes of the region `r`.
fn facts(bytes: impl AsRef<[u8]>) -> (Option<[u8; 3]>, Identity) {
    let database = parse(bytes);
    assert_eq!((&database.warnings[..], &database.damage[..]), (&[][..], &[][..]));
    let assembly = Assembly::new(&database, &Selection { air: true, ..select("r") }).unwrap();
    (assembly.parts()[0].color, assembly.identity(&assembly.parts()[0]).unwrap().clone())
}

fn with_keys(keys: &str) -> (Option<[u8; 3]>, Identity) {
    facts(format!("{BALL}put r comb region yes tree {{l ball}} {keys}"))
}

#[test]
fn a_colour_has_two_keys_and_the_later_one_counts() {
    assert_eq!(with_keys("color {255 0 9}").0, Some([255, 0, 9]));
    assert_eq!(with_keys("COLOR {255 0 9} rgb {1 2 3}").0, Some([1, 2, 3]));
    assert_eq!(with_keys("color {255 0 9}\nattr set r rgb 1/2/3").0, Some([1, 2, 3]));
    assert_eq!(with_keys("color {255 0 9} rgb invalid").0, None);
}

#[test]
fn none_takes_back_any_key() {
    let set = "id 1 air 2 los 3 GIFTmater 4 material steel color {1 2 3}";
    let codes = Identity { region_id: 1, aircode: 2, los: 3, material_id: 4, material_name: Some("steel".into()) };
    assert_eq!(with_keys(set), (Some([1, 2, 3]), codes));
    let unset = "id none air none los none GIFTmater none material none color none shader none temp none";
    assert_eq!(with_keys(&format!("{set} {unset}")), (None, Identity::default()));
    assert!(
        lower(format!("{BALL}put r comb region yes tree {{l ball}} tree none"), "r").unwrap().csg.leaves().is_empty()
    );

    let top = "put top comb rgb {9 9 9} inherit none tree {l r}";
    let database = parse(format!("{BALL}put r comb region yes rgb {{1 2 3}} tree {{l ball}}\n{top}"));
    assert_eq!(Assembly::new(&database, &select("top")).unwrap().parts()[0].color, Some([1, 2, 3]));
}

#[test]
fn an_integer_attribute_with_decimals_is_its_whole_part_in_each_encoding() {
    let codes = Identity { region_id: -1001, aircode: 2, los: 50, material_id: 7, material_name: None };
    assert_eq!(with_keys("id -1001.0 air 2.0 los 50.5 giftmater +7.").1, codes);
    assert_eq!(with_keys("\nattr set r region_id -1001.0 aircode { 2.0} los 50.5 material_id 7.9").1, codes);
    assert_eq!(facts("I 1 v4\nt\nC Y r -1001.0 2.0 0 0 7.0 50.5 0 0 0 0\n").1, codes);
    let attributes =
        ["region", "R", "region_id", "-1001.0", "aircode", "2.0", "los", "50.5", "material_id", "7.0", "", ""];
    assert_eq!(facts([&V5_HEADER[..], &v5_object([1, 31], "r", &attributes.join("\0"), &[0; 6])].concat()).1, codes);
}

#[test]
fn a_name_alone_is_a_constraint_unless_the_file_ends_there() {
    for text in ["put {rule} \nattr set rule note x\n", "put rule; put x constrnt\n", "put rule\r\n"] {
        let lowered = lower(format!("{BALL}{text}"), "rule").unwrap();
        assert!(lowered.warnings[0].message.contains("this constraint has no volume") && !lowered.warnings[0].invalid);
    }
    assert!(lower(format!("{BALL}put rule "), "rule").unwrap_err().to_string().contains("cut short"));
    assert!(parse(format!("{BALL}put s\u{a0}metaball\n")).warnings[0].cause.contains("no-break space"));
}

#[test]
fn a_kind_that_is_out_of_scope_may_have_any_words_and_a_type_any_case() {
    for (definition, kind) in [("brep \"QUJD\"", "brep"), ("BREP QUJD", "brep"), ("hrt {not implemented}", "hrt")] {
        let csg = lower(format!("put s {definition}\n{BALL}"), "s").unwrap().csg;
        assert_eq!(*csg.leaves()[0].primitive, Primitive::Unsupported(kind.into()));
    }
    assert!(lower(format!("{BALL}put s brep \"QUJD"), "s").unwrap_err().to_string().contains("never closed"));
}
