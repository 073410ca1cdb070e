//! `selvedge ls`.

use crate::run::run;

const TOP: &str = "put top comb tree {u {l bored.r} {- {l bored.r {1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1}} {l gone}}}";

#[test]
fn the_tree_shows_operators_brackets_and_kinds() {
    let expected = "top  [group]
  u bored.r  [region]
    u brick  [arb8]
    - rod  [tgc]
  u (bored.r  [region, placed, shown above]
  - gone)  [missing]
";
    assert_eq!(run(TOP, "ls - top").stdout, expected);
}

#[test]
fn depth_zero_lists_the_top_level_objects() {
    assert_eq!(run(TOP, "ls - --depth 0").stdout, "brick.r  [region]\nrod.r  [region]\ntop  [group]\n");
}
