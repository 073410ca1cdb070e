//! Bad usage and unreadable input end with status 2 and a message, and a damaged file never with 0.

use crate::run::run;

#[test]
fn each_refusal_names_its_cause_and_prints_no_result() {
    let cases = [
        ("eval absent.g", "absent.g"),
        ("eval - bored", "did you mean 'bored.r'?"),
        ("ls - rod.R", "did you mean 'rod.r'"),
        ("eval - --tolerance -1", "0 or more"),
        ("eval - --chord nan", "above 0"),
        ("eval - --timeout 0", "above 0"),
        ("eval - --threads 0", "--threads"),
        ("eval - --fuse --regions", "cannot be used with"),
        ("eval - -o part.xyz", "use .step, .stp, .stl"),
        ("eval - -o absent/{name}.stl", "there is no folder absent"),
    ];
    for (arguments, cause) in cases {
        let done = run("", arguments);
        assert_eq!((done.code, done.stdout.as_str()), (Some(2), ""), "{arguments}");
        assert!(done.stderr.contains(cause), "{arguments}: {}", done.stderr);
    }
}

#[test]
fn the_sound_parts_of_a_damaged_file_are_evaluated() {
    let done = run("pu", "eval - brick.r --json");
    assert_eq!((done.code, done.column("status")), (Some(1), vec!["ok".into()]));
    assert!(done.stderr.contains("standard input: line 7: 'pu' is not a command"));
}

#[test]
fn an_unreadable_region_is_not_passed_over_in_silence() {
    let done = run("put cut.r comb region yes tree {- {l brick} {l r", "eval - --regions --json");
    assert!(done.code == Some(1) && done.stderr.contains("line 7: 'cut.r': a brace is never closed"));
}
