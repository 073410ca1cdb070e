//! One model gives the same parts in every encoding, and however an editor saved it.

use selvedge_model::csg::{Csg, Operator};
use selvedge_model::{Assembly, Selection};

use crate::scene::{BALL, add_ball, leaf_names, lower, parse};
use crate::twins::{TCL, twins, v4_ascii};

/// The tree of the model's one part, once all else about it has been checked.
fn checked_tree(bytes: &[u8]) -> Csg {
    let database = parse(bytes);
    assert_eq!((&*database.title, &database.warnings[..], &database.damage[..]), ("All kinds", &[][..], &[][..]));
    let assembly = Assembly::new(&database, &Selection::default()).unwrap();
    let [part] = assembly.parts() else { panic!("{:?}", assembly.parts()) };
    let identity = assembly.identity(part).unwrap();
    assert_eq!((&*part.name, part.color), ("pièce", Some([10, 20, 30])));
    assert_eq!((identity.region_id, identity.material_id, identity.los), (1001, 7, 100));
    let lowered = assembly.lower(part).unwrap();
    assert_eq!(lowered.warnings, []);
    lowered.csg
}

#[test]
fn all_four_encodings_and_both_byte_orders_give_one_tree() {
    let expected = checked_tree(TCL.as_bytes());
    assert_eq!(leaf_names(&expected), ["box", "rod", "ring", "pill", "tube", "mesh", "wedge", "prism", "grid"]);
    for (index, twin) in twins().iter().enumerate() {
        assert_eq!(checked_tree(twin), expected, "twin {index}");
    }
}

#[test]
fn text_saved_by_other_editors_gives_the_clean_result() {
    for text in [TCL, &v4_ascii()] {
        let spaced = |line: &str| if line.contains("All") { line.into() } else { line.replace(' ', "\t ") };
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 11] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|c| c as u8).collect(),
            format!("\n# note\n{}", text.replace('\n', "\n\n")).into(),
            text.replace('\n', "  \n").into(),
            text.split_inclusive('\n').map(spaced).collect::<String>().into(),
            text.trim_end().into(),
        ];
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(checked_tree(variant), checked_tree(text.as_bytes()), "variant {index}");
        }
    }
}

#[test]
fn a_v4_member_list_is_cut_before_each_union_and_ignores_its_first_operator() {
    let mut text = "I 1 v4\nS 1 a title that looks like a record\n".to_string();
    for name in ["a", "b", "c", "d", "e"] {
        text += &format!("S 19 {name} 0 0 0 0 1 0 0 0 1 0 0 0 1{}\n", " 0".repeat(12));
    }
    text += "C Y r 1 0 0 0 1 100 0 0 0 0\n";
    for member in ["- a", "- b", "u c", "+ d", "- e"] {
        text += &format!("M {member} 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0\n");
    }
    let mut csg = Csg::default();
    let (a, b) = (add_ball(&mut csg, "a"), add_ball(&mut csg, "b"));
    let first = csg.combine(Operator::Difference, a, b);
    let (c, d) = (add_ball(&mut csg, "c"), add_ball(&mut csg, "d"));
    let (common, e) = (csg.combine(Operator::Intersection, c, d), add_ball(&mut csg, "e"));
    let second = csg.combine(Operator::Difference, common, e);
    csg.combine(Operator::Union, first, second);
    assert_eq!(lower(text, "r").unwrap().csg, csg);
}

#[test]
fn tcl_quoting_continuations_and_removal_are_understood() {
    let text = format!(
        "{BALL}put {{a {{b}}}} ell V \"0 0 0\" \\\n A {{1 0 0}} B {{0 1 0}} C {{0 0 1}}; # a comment with {{\n\
         put my\\ part comb REGION 1 tree {{u {{- {{l {{a {{b}}}} I}} {{l gone}}}} {{l ball}}}}; rm \"my part\" gone"
    );
    let mut csg = Csg::default();
    let (left, right) = (add_ball(&mut csg, "a {b}"), add_ball(&mut csg, "ball"));
    csg.combine(Operator::Union, left, right);
    assert_eq!(lower(text, "my part").unwrap().csg, csg);
}
