//! Which parts a tree has, and what each of them inherits.

use selvedge_model::csg::Vector;
use selvedge_model::{Assembly, Grouping, Selection};

use crate::scene::{BALL, group, leaf_names, parse, region, select};

/// Regions `A`, `B`, `X` and `Y` of one ball each, named in lower case, and the air region `wind`.
fn stock() -> String {
    let one = |name: &str| BALL.replace("ball", name) + &region(&name.to_uppercase(), &format!("l {name}"));
    ["a", "b", "x", "y"].map(one).concat() + &region("wind", "l x") + "attr set wind aircode 2\n"
}

/// Each part as its path and the names of its leaves.
fn parts(text: &str, selection: &Selection) -> Vec<String> {
    let database = parse(stock() + text);
    let assembly = Assembly::new(&database, selection).unwrap();
    let leaves = |part| leaf_names(&assembly.lower(part).unwrap().csg).concat();
    assembly.parts().iter().map(|part| format!("{} {}", assembly.path(part), leaves(part))).collect()
}

fn parts_of(tree: &str) -> Vec<String> {
    parts(&group("top", tree), &select("top"))
}

#[test]
fn booleans_above_regions_are_distributed_over_unions() {
    assert_eq!(parts_of("- {u {l A} {l B}} {u {l X} {l Y}}"), ["/top/A axy", "/top/B bxy"]);
    assert_eq!(parts_of("n {l A} {u {l X} {l Y}}"), ["/top/A ax", "/top/A ay"]);
    assert_eq!(parts_of("^ {l A} {l B}"), ["/top/A ab", "/top/B ba"]);
    assert_eq!(parts_of("u {l a} {n {l B} {l gone}}"), ["/top/a a"]);
}

#[test]
fn air_is_left_out_above_regions_but_is_plain_geometry_inside_one() {
    let text = group("top", "u {- {l A} {l wind}} {u {l wind} {l outer}}") + &region("outer", "- {l B} {l wind}");
    assert_eq!(parts(&text, &select("top")), ["/top/A a", "/top/outer bx"]);
    assert_eq!(parts(&text, &Selection { air: true, ..select("top") }), ["/top/A ax", "/top/wind x", "/top/outer bx"]);
}

#[test]
fn regions_are_taken_once_and_a_fused_object_is_one_part() {
    let text = group("top", "u {u {l B} {l B}} {u {l wind} {l A}}");
    let grouped = |grouping| Selection { grouping, ..select("top") };
    assert_eq!(parts(&text, &grouped(Grouping::Regions)), ["/B b", "/A a"]);
    assert_eq!(parts(&text, &grouped(Grouping::Fused)), ["/top bba"]);
    assert_eq!(parts(&text, &Selection::default()), ["/X x", "/Y y", "/top/B b", "/top/B b", "/top/A a"]);
}

#[test]
fn a_cycle_through_a_region_is_cut_where_the_path_meets_itself() {
    let text = group("top", "u {l b} {l loop}") + &region("loop", "u {l a} {l top}");
    assert_eq!(parts(&text, &select("top")), ["/top/b b", "/top/loop a"]);
    assert_eq!(parts(&text, &select("loop")), ["/loop ab"]);
}

#[test]
fn similar_copies_of_one_size_share_a_shape_and_others_are_lowered_in_place() {
    let ring = "put ring tor V {0 0 0} H {0 0 1} r_a 5 r_h 1\n".to_string() + &region("R", "l ring");
    let doubled = "{2 0 0 0  0 2 0 0  0 0 2 0  0 0 0 1}";
    let members = [
        "A {0 1 0 7  1 0 0 0  0 0 1 0  0 0 0 1}".to_string(),
        format!("A {doubled}"),
        "A {2 0 0 7  0 1 0 0  0 0 1 0  0 0 0 1}".into(),
        format!("R {doubled}"),
        "A {1.414214 -1.414214 0 0  1.414214 1.414214 0 0  0 0 2 0  0 0 0 1}".into(),
        "A {1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.5}".into(),
    ];
    let tree = members.iter().fold("l A".to_string(), |tree, member| format!("u {{{tree}}} {{l {member}}}"));
    let database = parse(stock() + &ring + &group("top", &tree));
    let assembly = Assembly::new(&database, &select("top")).unwrap();
    let parts = assembly.parts();
    let (shape, larger) = (Some(0), Some(1));
    assert_eq!(
        parts.iter().map(|part| part.prototype()).collect::<Vec<_>>(),
        [shape, shape, larger, None, None, larger, larger]
    );
    let csg = |index: usize| assembly.lower(&parts[index]).unwrap().csg;
    assert_eq!((csg(1), &parts[1].placement().origin), (csg(0), &Vector::new(7, 0, 0)));
    assert_eq!(&*csg(3).leaves()[0].placement, parts[3].placement());
}

#[test]
fn a_lower_colour_wins_unless_a_higher_one_is_inherited() {
    let colors = |inherit: &str| {
        let attributes = format!("attr set top rgb 1/2/300 inherit {inherit}\nattr set A color {{4 5 6}}\n");
        let database = parse(stock() + &group("top", "u {l A} {l B}") + &attributes);
        Assembly::new(&database, &select("top")).unwrap().parts().iter().map(|p| p.color.unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(colors("off"), [[4, 5, 6], [1, 2, 255]]);
    assert_eq!(colors("yes"), [[1, 2, 255], [1, 2, 255]]);
}

#[test]
fn a_missing_member_above_the_regions_is_a_fault_of_the_assembly() {
    let database = parse(stock() + &group("top", "u {l A} {u {l gone} {l gone}}"));
    let assembly = Assembly::new(&database, &select("top")).unwrap();
    assert_eq!(
        assembly.faults().iter().map(|f| &f.cause).collect::<Vec<_>>(),
        ["member 'gone' is missing, so it is empty"]
    );
}
