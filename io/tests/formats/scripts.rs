//! MGED's scripts: how they are told and split, what their commands make, and what their faults cost.

use selvedge_model::Assembly;
use selvedge_model::csg::{Primitive, Vector};

use crate::scene::{BALL, leaf_names, lower, lower_all, parse, ratio, select};

const BALLS: &str = "in a sph 0 0 0 1; in b sph 1 0 0 1\n";

fn refusal(text: &str) -> String {
    selvedge_io::parse("model", text.as_bytes()).unwrap_err().to_string()
}

fn primitive(text: &str) -> Primitive {
    (*lower(text, "s").unwrap().csg.leaves()[0].primitive).clone()
}

fn warnings(text: &str) -> String {
    parse(text).warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

#[test]
fn a_solid_is_the_same_however_its_lines_are_laid_out() {
    let axes = [0, 1, 2].map(|index| &Vector::axis(index) * &ratio(127, 50));
    let ball = Primitive::Ellipsoid { centre: Vector::new(0, 0, ratio(-127, 5)), axes };
    for text in [
        "units in\nin s sph 0 0 -1 .1",
        "# A ball; in inches\n\ntitle {A ball};units in;in -f s sph 0 0 -1 0.1 ;# done",
        "units in\nin\ns\nsph\n\n0 0\n-1\n.1\n",
        "units in\r\nin -s {s} sph \\\r\n\t0 0 -1 \"1e-1\" # its radius\r\n",
        "# not this: \\\nkill s\nunits 25.4\nin s sph 0 0 -1 .1",
    ] {
        assert_eq!((primitive(text), warnings(text)), (ball.clone(), String::new()), "{text}");
    }
}

#[test]
fn a_cylinder_whose_length_is_rational_is_exactly_round() {
    let Primitive::Cone { height, axes: [a, b], .. } = primitive("in s rcc 0 0 0 2 3 6 .1") else { panic!() };
    assert_eq!([a.norm_squared(), b.norm_squared()], [ratio(1, 100), ratio(1, 100)]);
    assert!([a.dot(&b), a.dot(&height), b.dot(&height)].iter().all(|product| product.is_zero()));
}

#[test]
fn other_commands_and_tcl_are_refused_by_name_and_line() {
    let cases = [
        ("mater a plastic 1 2 3 0", "'mater' is not a command"),
        ("set x [expr 1]", "'set' is not a command"),
        ("db adjust a V {0 0 0}", "'db adjust' is not a command"),
        ("attr rm a los", "'attr rm' is not a command"),
        ("comb -w a", "'comb -w' is not read"),
        ("comb x rm a", "'comb' with 'rm' is not read"),
        ("in -q s sph 0 0 0 1", "'in -q' is not read"),
        ("in s sph 0 0 0 $r", "'$' asks for Tcl"),
        ("g all [tops]", "'[' asks for Tcl"),
        ("db put s ell V {0 0 0", "a brace is never closed"),
        ("units parsnips", "'parsnips' is not a unit"),
        ("attr set * los 50", "'*' is a pattern"),
        ("1 2 3", "'1' is not a command"),
    ];
    for (line, cause) in cases {
        for text in [format!("{BALLS}{line}\n"), format!("# first\n{line}\n{BALLS}")] {
            assert!(refusal(&text).starts_with(&format!("model: line 2: {cause}")), "{}", refusal(&text));
        }
    }
    assert!(refusal(&format!("{BALL}kill ball\nr r u ball")).starts_with("model: line 2: 'kill'"));
    assert!(refusal(&format!("{BALL}put h half N {{0 0 1}} d $d\nr r u ball")).starts_with("model: line 2: '$'"));
    assert!(refusal("opendb a.g y\n").starts_with("model: line 1: 'opendb'"));
}

#[test]
fn a_database_with_the_word_in_at_the_start_of_a_line_is_no_script() {
    let graph = parse(format!("title {{one\nin two}}\n{BALL}kill ball\n"));
    assert_eq!((&*graph.title, graph.damage.len()), ("one\nin two", 1));
}

#[test]
fn a_bad_object_fails_its_own_part_and_no_other() {
    let cases = [
        ("in bad sph 0 0 0", "a number is missing after 3 of the solid's arguments"),
        ("in bad extrude 0 0 0 0 0 1 1 0 0 0 1 0", "the name of its sketch is missing"),
        ("in bad extrude 0 0 0 0 0 1 1 0 0 0 1 0 a", "no sketch named 'a'"),
        ("in bad sph 0 0 1,5\n1", "decimal mark"),
        ("in bad sph 0 0 0 -1", "its radius is not greater than zero"),
        ("in bad rpp 0 1\n2 2\n0 1", "its least y is not below its greatest"),
        ("in bad trc 0 0 0 0 0 1 1 0", "its top radius is not greater than zero"),
        ("in bad rcc 0 0 0 0 0 0 1", "H is zero"),
        ("in bad tor 0 0 0 0 0 1 2 2", "its second radius is not below its first"),
        ("in bad epa 0 0 0 0 0 1 1 0 0 2", "its minor axis is longer than A"),
        ("in bad ehy 0 0 0 0 0 1 2 0 1 1 1", "A is not perpendicular to H"),
        ("in bad ellg 0 0 0 2 0 0 2", "no longer than the distance between its foci"),
        ("in bad pipe 2 0 0 0 0 2 .9 0 0 5 0 2 1", "at point 1, the bend radius"),
        ("in bad ars 4000000000 4000000000 0 0 0", "cut short"),
        ("in bad bot 3 1 4 1", "its mode is not"),
        ("in bad bot 3 1 2 1 0 0 0 1 0 0 0 1 0 0 1 3", "uses vertex 3"),
        ("units km; in bad sph 0 0 0 1e99", "past the limit"),
        ("in bad cline 0 0 0 0 0 1 1 0", "does not make the type 'cline'"),
        ("in bad blob 1 2", "'blob' is not a type"),
        ("in bad sph 0 0 0 1; in bad sph 0 0 0 2", "also defined at line 2"),
        ("in bad sph 0 0 0 1; g bad a", "is no combination"),
        ("g bad a; r bad u b", "it is no region"),
        ("g bad a; c bad a u b", "also defined at line 2"),
        ("g bad a; comb -S bad u b", "also defined at line 2"),
        ("r bad a - b", "'a' is not an operator"),
        ("r bad u a -; rm bad a", "a member is missing after '-'"),
        ("r bad u later", "none of its members comes before it"),
        ("r bad u a*", "is a pattern"),
        ("c bad (a u b", "never closed"),
        ("c bad a u", "a member is missing"),
        ("c bad (a) (b)", "an operator is missing"),
        ("c bad a - (a - b); comb bad - b", "only a union can be added"),
    ];
    for (line, cause) in cases {
        let text = format!("{BALLS}{line}\nr r u a - bad\nr sound u a - b\n");
        let message = lower(&text, "r").unwrap_err().to_string();
        assert!(message.starts_with("model: line 2: 'bad': ") && message.contains(cause), "{line}: {message}");
        assert_eq!(leaf_names(&lower(&text, "sound").unwrap().csg), ["a", "b"]);
    }
}

#[test]
fn kinds_that_are_out_of_scope_are_unsupported_by_name() {
    assert_eq!(primitive("in s metaball 1 1 2\n0 0 0 1\n1 0 0 1\ng all s"), Primitive::Unsupported("metaball".into()));
}

#[test]
fn only_c_and_put_take_a_member_that_is_made_later() {
    let text = "in a sph 0 0 0 1\nr r u a - b\nc -r c a - b\nin b sph 1 0 0 1";
    assert_eq!(leaf_names(&lower(text, "r").unwrap().csg), ["a"]);
    assert_eq!(leaf_names(&lower(text, "c").unwrap().csg), ["a", "b"]);
    assert_eq!(warnings(text), "model: line 2: 'r': member 'b' does not exist yet; as in MGED, it is left out\n");
}

#[test]
fn what_mged_ignores_or_takes_otherwise_gets_a_warning() {
    for (text, cause) in [
        ("in s sph 0 0 0 1 000", "more arguments than it takes"),
        ("in s sph 0 0 0\n# radius\n1", "a comment among its arguments"),
        ("units cm; in s hyp 0 0 0 0 0 4 3 0 0 2 .5", "its neck ratio is taken as written"),
        ("in s hyp 0 0 0 0 0 4 2 0 0 3 .5", "b is longer than A"),
        ("in s sph 0 0 0 1; g all s*", "objects of its own line"),
    ] {
        assert!(warnings(text).contains(cause) && lower(text, "s").is_ok(), "{text}: {}", warnings(text));
    }
}

#[test]
fn regions_count_up_from_1000() {
    let text = "r p u a; r p u b; g q a; c -r s a - b; c -r q; comb -r t u a; r u u b; attr set u id 7 los 50";
    let graph = parse(format!("{BALLS}{text}\nr v u a; c -c v; g all p q s t u v"));
    let assembly = Assembly::new(&graph, &select("all")).unwrap();
    let codes = assembly.parts().iter().map(|part| {
        let identity = assembly.identity(part).cloned().unwrap_or_default();
        (&*part.name, [identity.region_id, identity.aircode, identity.material_id, identity.los])
    });
    let numbered = |id| [id, 0, 1, 100];
    let expected = [
        ("p", numbered(1000)),
        ("q", numbered(1002)),
        ("s", numbered(1001)),
        ("t", [0; 4]),
        ("u", [7, 0, 1, 50]),
        ("a", [0; 4]),
    ];
    assert_eq!(Vec::from_iter(codes), expected);
}

#[test]
fn a_pattern_in_g_stands_for_the_names_so_far() {
    let balls = String::from_iter(["a.s", "ab.s", "a.s.s", "é.t"].map(|name| format!("in {name} sph 0 0 0 1\n")));
    let members = |pattern: &str| {
        let graph = parse(format!("{balls}g all {pattern}\nin later.s sph 0 0 0 1"));
        let parts = lower_all(&graph, &select("all"));
        Vec::from_iter(parts.iter().map(|part| leaf_names(&part.as_ref().unwrap().csg).concat())).join(" ")
    };
    assert_eq!(members("*.s"), "a.s ab.s a.s.s");
    assert_eq!(members("?.?"), "a.s é.t");
    assert_eq!(members("*"), "a.s ab.s a.s.s é.t");
    assert_eq!(members("a*b* x* {*.s}"), "ab.s");
}

#[test]
fn scripts_past_a_limit_are_refused() {
    let deep = |levels: usize| format!("{BALLS}c -r s {}a{}", "(".repeat(levels), " - b)".repeat(levels));
    assert!(lower(deep(100), "s").is_ok());
    assert!(lower(deep(101), "s").unwrap_err().to_string().contains("limit of 100 levels"));
    let balls = String::from_iter((0..1000).map(|index| format!("in {index} sph 0 0 0 1\n")));
    assert!(refusal(&format!("{balls}g all{}", " *".repeat(1001))).contains("limit of 1000000 names"));
    let name = "a".repeat(30_000);
    assert!(
        refusal(&format!("in {name} sph 0 0 0 1\ng all *{}b", &name[..10_000])).contains("limit of 100000000 steps")
    );
}
