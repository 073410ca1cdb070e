//! Large trees get through on an ordinary stack, and those past a limit are refused.

use selvedge_model::{Assembly, Grouping, Selection};

use crate::scene::{BALL, group, lower, lower_all, parse, region, select};

const CHAIN: usize = 100_000;

/// Groups `g1` to `g{levels}`, each of which has this tree with `BELOW` standing for the one before.
fn tower(levels: usize, tree: &str) -> String {
    let level = |i: usize| group(&format!("g{i}"), &tree.replace("BELOW", &format!("g{}", i - 1)));
    format!("{BALL}{}{}", group("g0", "l ball"), (1..=levels).map(level).collect::<String>())
}

#[test]
fn a_chain_of_100000_unions_in_nested_braces() {
    let leftward = format!("{}l ball{}", "u {".repeat(CHAIN), "} {l ball}".repeat(CHAIN));
    let rightward = format!("{}l ball{}", "u {l ball} {".repeat(CHAIN), "}".repeat(CHAIN));
    for tree in [leftward, rightward] {
        assert_eq!(lower(format!("{BALL}{}", region("r", &tree)), "r").unwrap().csg.leaves().len(), CHAIN + 1);
    }
}

#[test]
fn a_chain_of_100000_nested_combinations() {
    let database = parse(tower(CHAIN, "u {l BELOW} {l ball}"));
    let fused = Selection { grouping: Grouping::Fused, ..Selection::default() };
    assert_eq!(lower_all(&database, &fused)[0].as_ref().unwrap().csg.leaves().len(), CHAIN + 1);
    let assembly = Assembly::new(&database, &Selection::default()).unwrap();
    assert_eq!(assembly.parts().len(), CHAIN + 1);
    assert!(assembly.path(&assembly.parts()[0]).starts_with("/.../g254/g253/"));
    assert_eq!(database.listing(&[], usize::MAX).unwrap().len(), 2 * CHAIN + 2);
}

#[test]
fn forty_levels_that_each_double_are_refused_above_and_below_a_region() {
    let text = tower(40, "u {l BELOW} {l BELOW}") + &region("r", "l g40");
    assert!(lower(&text, "r").unwrap_err().to_string().contains("limit of 1000000 members"));
    assert!(Assembly::new(&parse(&text), &select("g40")).err().unwrap().to_string().contains("limit of 1000000"));
    assert_eq!(parse(&text).listing(&[], usize::MAX).unwrap().len(), 83);
}

#[test]
fn an_intersection_of_two_large_groups_is_refused() {
    let database = parse(tower(11, "u {l BELOW} {l BELOW}") + &group("top", "n {l g11} {l g11}"));
    assert!(Assembly::new(&database, &select("top")).err().unwrap().to_string().contains("above the regions"));
}

#[test]
fn a_product_of_matrices_that_keeps_growing_is_refused() {
    let turn = "l BELOW {0.866025 -0.5 0 0 0.5 0.866025 0 0 0 0 1 0 0 0 0 1}";
    let error = lower(tower(2000, turn) + &region("r", "l g2000"), "r").unwrap_err();
    assert!(error.to_string().contains("16384 bits"), "{error}");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 30) + 1).unwrap();
    assert!(
        selvedge_io::Reading::default().open(file.path()).unwrap_err().to_string().contains("the limit is 1024 MiB")
    );
}

#[test]
fn a_file_of_nothing_but_faults_is_given_up() {
    let text: String = (0..20_000).map(|i| format!("put s{i} ell V {{\n")).collect();
    assert!(selvedge_io::parse("model", text.as_bytes()).unwrap_err().to_string().contains("10000 problems"));
}
