//! Faults are reported with their place and cause, and cost no more than the objects that they touch.

use selvedge_model::{Assembly, Place};

use crate::scene::{BALL, leaf_names, lower, lower_all, parse, region, select};
use crate::twins::{V5_HEADER, v4, v4_ascii, v5, v5_object};

#[test]
fn a_bad_object_fails_its_own_part_and_no_other() {
    let cases = [
        ("ell V {0 0 nan} A {1 0 0} B {0 1 0} C {0 0 1}", "key 'V': 'nan' is not a finite number"),
        ("ell V {0 0} A {1 0 0} B {0 1 0} C {0 0 1}", "2 numbers instead of 3"),
        ("ell V {0 0 0} A {1 0 0} B {0 1 0}", "the key 'C' is missing"),
        ("ell V {0 0 0 A {1 0 0} B {0 1 0} C {0 0 1}", "never closed"),
        ("half N {0 0 1} d $x", "'$'"),
        ("half N {0 0 1} d 1,5", "decimal mark"),
        ("blob V {0 0 0}", "'blob' is not a type"),
        ("bot mode volume V {{0 0 0}} F {{0 1 2}}", "uses vertex 1"),
        ("comb tree {u {l ball}}", "lacks an operand"),
        ("comb tree {l ball {1 0 0 1}}", "4 numbers instead of 16"),
        ("comb tree {? {l ball} {l ball}}", "not an operator"),
    ];
    for (definition, cause) in cases {
        let text = format!("title t\n\nput bad {definition}\n{BALL}{}", region("r", "- {l ball} {l bad}"));
        let message = lower(&text, "r").unwrap_err().to_string();
        assert!(message.starts_with("model: line 3: 'bad': ") && message.contains(cause), "{message}");
        assert_eq!(leaf_names(&lower(&text, "ball").unwrap().csg), ["ball"]);
    }
}

#[test]
fn a_name_that_is_put_twice_is_not_guessed_at() {
    let text = format!("{BALL}{BALL}{}", region("r", "l ball"));
    assert!(lower(text, "r").unwrap_err().to_string().contains("line 2: 'ball': it is also defined at line 1"));
}

#[test]
fn foreign_and_empty_files_are_refused() {
    for (bytes, cause) in [(&b""[..], "empty"), (b"Dear reader,\n", "not a BRL-CAD"), (b"\x1f\x8b\x08", "compressed")] {
        assert!(selvedge_io::parse("model", bytes).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn an_unknown_name_gets_the_near_ones() {
    let database = parse(format!("{BALL}{}{}", region("wheel.r", "l ball"), region("axle", "l ball")));
    for name in ["wheel", "WHEEL.R", "whele.r"] {
        let message = Assembly::new(&database, &select(name)).err().unwrap().to_string();
        assert!(message.ends_with("did you mean 'wheel.r'?"), "{message}");
    }
}

#[test]
fn a_truncated_combination_is_never_taken_for_a_shorter_one() {
    let ascii = v4_ascii();
    let cuts =
        [(v5(), 5), (v4(false), 200), (ascii.clone().into(), ascii.len() - ascii.rfind("M u grid").unwrap() - 40)];
    for (bytes, lost) in cuts {
        let database = parse(&bytes[..bytes.len() - lost]);
        assert_eq!(database.damage.len() + database.warnings.len(), 1);
        assert!(Assembly::new(&database, &select("pièce")).map_or(true, |a| a.lower(&a.parts()[0]).is_err()));
        assert!(lower_all(&database, &select("box"))[0].is_ok());
    }
}

#[test]
fn reading_resumes_after_a_corrupt_v5_object_and_its_users_fail() {
    let mut bytes = v5();
    let start = bytes.windows(4).position(|window| window == b"rod\0").unwrap() - 14;
    bytes[start] = 0;
    assert_eq!(parse(&bytes).damage[0].place, Place::Byte(start));
    assert_eq!(leaf_names(&lower(&bytes, "ring").unwrap().csg), ["ring"]);
    assert!(lower(&bytes, "pièce").unwrap_err().to_string().contains("'rod' is missing, and the file is damaged"));
}

#[test]
fn a_huge_count_in_a_small_object_allocates_nothing() {
    let bytes = [&V5_HEADER[..], &v5_object([1, 30], "mesh", "", &[0xff; 11])].concat();
    assert!(
        selvedge_io::parse("model", &bytes).unwrap_err().to_string().contains("byte 8: 'mesh': its data is cut short")
    );
}

#[test]
fn a_missing_member_and_a_cycle_are_empty_with_one_notice_each() {
    let text = format!("{BALL}{}", region("r", "u {u {l ball} {l r}} {u {l gone} {l gone}}"));
    let lowered = lower(text, "r").unwrap();
    assert_eq!(leaf_names(&lowered.csg), ["ball"]);
    let warnings: Vec<_> = lowered.warnings.iter().map(|notice| (notice.message.as_str(), notice.invalid)).collect();
    let cycle = "model: line 2: 'r': member 'r' contains itself, so it is empty";
    assert_eq!(warnings, [(cycle, true), ("model: line 2: 'r': member 'gone' is missing, so it is empty", true)]);
}

#[test]
fn a_subtracted_height_field_cuts_nothing_only_while_its_file_is_missing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, identity) = (folder.path().join("hill.asc"), "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0");
    let solids = "I 1 v4\nt\np pill 0 0 0 0 0 4 1 1\ns dsp hill file=\"hill.bin\" w=2 n=2\n";
    std::fs::write(&path, format!("{solids}C Y r 1 0 0 0 1 100 0 0 0 0\nM u pill {identity}\nM - hill {identity}\n"))
        .unwrap();
    let lower = |name| lower_all(&selvedge_io::Reading::default().open(&path).unwrap().into(), &select(name)).remove(0);
    let part = |name| lower(name).unwrap();
    assert_eq!(leaf_names(&part("r").csg), ["pill"]);
    assert!(part("r").warnings[0].message.contains("'hill.bin' is missing"));
    assert!(lower("hill").unwrap_err().to_string().contains("line 4: 'hill': its file 'hill.bin' is missing"));
    std::fs::write(folder.path().join("hill.bin"), [0; 8]).unwrap();
    assert_eq!(leaf_names(&part("r").csg), ["pill", "hill"]);
}
