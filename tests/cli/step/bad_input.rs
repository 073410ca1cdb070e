//! Broken solids, damaged files, free-form faces and the limits.

use super::file::{File, line_of, one_part, rod_and_brick};
use super::{eval, run_on};

/// The error of the rod, which must have cost the brick nothing.
#[track_caller]
fn error_of_rod(file: &File, status: &str) -> String {
    let run = eval(&file.text());
    run.assert_has("brick", 24.0, None);
    assert_eq!((run.code, &run.named("rod")["status"]), (Some(1), &status.into()), "{}", run.stdout);
    run.named("rod")["error"].as_str().unwrap().into()
}

#[test]
fn a_broken_instance_costs_its_part_and_is_named_with_its_line() {
    let deep = format!("PLANE('',{}{})", "(".repeat(100_000), ")".repeat(100_000));
    for (kind, text, cause) in [
        ("PLANE", "PLANE('',#9999)", "it uses #9999, which the file lacks"),
        ("DIRECTION", "DIRECTION('',(0.,0.,0.))", "it is zero"),
        ("CARTESIAN_POINT", "CARTESIAN_POINT('',(0.,0.))", "three coordinates"),
        ("CARTESIAN_POINT", "CARTESIAN_POINT('',(0.,0.,1.E400))", "1.E400"),
        ("CARTESIAN_POINT", "CARTESIAN_POINT('',(0.,0.,'z'))", "not a number"),
        ("CLOSED_SHELL", "CLOSED_SHELL('',(#1", "it ends too early"),
        ("SEAM_CURVE", "SEAM_CURVE('',@,(),.CURVE_3D.)", "in terms of itself"),
        ("PLANE", &deep, "limit of 100 levels"),
    ] {
        let mut file = rod_and_brick();
        let id = file.first(kind);
        file.replace(&id, &text.replace('@', &id));
        let error = error_of_rod(&file, "failed");
        for words in ["a.step", &format!("line {}", line_of(&id)), &id, cause] {
            assert!(error.contains(words), "{words} is missing from {error}");
        }
    }
}

#[test]
fn a_shell_with_a_face_missing_fails_and_is_named_once() {
    let mut file = rod_and_brick();
    file.replace(&file.first("CLOSED_SHELL"), &format!("CLOSED_SHELL('',({}))", file.first("ADVANCED_FACE")));
    let error = error_of_rod(&file, "failed");
    assert!(error.contains("(1, 0, ") || error.contains("(-1, 0, "), "{error}");
    for command in ["eval", "mass", "inspect", "degeneracies"] {
        let told = run_on(&file.text(), &format!("{command} a.step")).stderr;
        assert!(told.contains("rod: a.step: line ") && told.matches("rod").count() == 1, "{told}");
    }
}

#[test]
fn a_free_form_face_is_unsupported_by_its_number() {
    let mut file = File::new();
    let solids = [file.cushion(1.0), file.brick("", [2.0, 3.0, 4.0])];
    file.product("rod", &solids[..1]);
    file.product("brick", &solids[1..]);
    let error = error_of_rod(&file, "unsupported");
    let (line, face) = (line_of(&solids[0]), file.first("FACE_SURFACE"));
    assert!(error.starts_with(&format!("rod: a.step: line {line}: it has a free-form face ({face}) at (")), "{error}");
}

#[test]
fn a_solid_that_is_no_boundary_is_unsupported_by_its_entity() {
    let mut file = rod_and_brick();
    let id = file.first("MANIFOLD_SOLID_BREP");
    file.replace(&id, "EXTRUDED_FACE_SOLID('',#1,#2,4.)");
    assert!(error_of_rod(&file, "unsupported").contains(&format!("EXTRUDED_FACE_SOLID {id}")));
}

#[test]
fn a_file_that_is_cut_short_keeps_its_whole_parts_but_is_not_done() {
    let text = rod_and_brick().text();
    let run = eval(&text[..text.find("PRODUCT('brick'").unwrap()]);
    assert!(run.code == Some(1) && run.stderr.contains("cut short"), "{}", run.stderr);
    assert_eq!(run.named("rod")["status"], "ok");
}

#[test]
fn a_garbled_instance_is_damage_though_nothing_uses_it() {
    let file = rod_and_brick();
    let id = file.first("SHAPE_DEFINITION_REPRESENTATION");
    let run = eval(&file.text().replace(&format!("{id}="), &format!("{}=", &id[1..])));
    assert!(run.code == Some(1) && run.stderr.contains(&format!("a.step: line {}: ", line_of(&id))), "{}", run.stderr);
    run.assert_has("brick", 24.0, None);
}

#[test]
fn a_garbled_product_costs_only_its_name() {
    let run = eval(&one_part(|file| file.brick("", [1.0; 3])).replace("'part',", "'part' and so on,"));
    assert!(run.code == Some(0) && run.stderr.contains("has lost its name"), "{}", run.stderr);
    run.assert_has("a", 1.0, None);
}

#[test]
fn parts_in_other_files_are_told_of() {
    let mut file = File::new();
    let (bolt, top) = (file.product("bolt", &[]), file.product("top", &[]));
    file.place(&bolt, &top, [0.0; 3], [1.0, 0.0]);
    file.add("DOCUMENT_FILE('bolt.stp','','',$,'',$)");
    let run = eval(&file.text());
    assert!(run.code == Some(2) && run.stderr.contains("only parts that are kept in other files"), "{}", run.stderr);
    let solid = file.brick("", [1.0; 3]);
    file.product("cube", &[solid]);
    assert!(eval(&file.text()).stderr.contains("parts that are kept in other files are left out"));
}

#[test]
fn a_file_without_a_solid_is_refused() {
    let open = one_part(|file| {
        let shell = file.add("OPEN_SHELL('',())");
        file.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    });
    for (text, cause) in [(File::new().text(), "it has no solid"), (open, "only surface models")] {
        let run = eval(&text);
        assert!(run.code == Some(2) && run.stderr.contains("a.step") && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn a_product_within_itself_is_told_and_ends() {
    let mut file = File::new();
    let solid = file.brick("", [1.0; 3]);
    let (cube, inner, top) = (file.product("cube", &[solid]), file.product("inner", &[]), file.product("top", &[]));
    for (child, parent) in [(&cube, &inner), (&inner, &inner), (&inner, &top)] {
        file.place(child, parent, [1.0; 3], [1.0, 0.0]);
    }
    let run = eval(&file.text());
    run.assert_has("cube", 1.0, Some([2.5; 3]));
    assert!(run.stderr.contains("itself"), "{}", run.stderr);
}

#[test]
fn assemblies_that_multiply_are_refused_at_the_limit() {
    let mut file = File::new();
    let solid = file.brick("", [1.0; 3]);
    let mut inner = file.product("cube", &[solid]);
    for level in 0..40 {
        let outer = file.product(&format!("level {level}"), &[]);
        [0.0, 2.0].into_iter().for_each(|x| file.place(&inner, &outer, [x, 0.0, 0.0], [1.0, 0.0]));
        inner = outer;
    }
    let run = eval(&file.text());
    assert!(run.code == Some(2) && run.stderr.contains("limit"), "{}", run.stderr);
    assert_eq!(run_on(&file.text(), "ls a.step --count").stdout, format!("{}\n", 1u64 << 40));
}

#[test]
fn instances_that_multiply_are_refused_at_the_limit() {
    let run = eval(&one_part(|file| {
        let point = file.add(format!("CARTESIAN_POINT('{}',(0.,0.,0.))", "x".repeat(10_000)));
        let walk = file.add(format!("POLY_LOOP('',({}))", vec![point; 1000].join(",")));
        let bound = file.add(format!("FACE_BOUND('',{walk},.T.)"));
        let face = file.add(format!("FACE('',({}))", vec![bound; 1000].join(",")));
        let shell = file.add(format!("CLOSED_SHELL('',({face}))"));
        file.add(format!("FACETED_BREP('',{shell})"))
    }));
    assert!(run.code == Some(1) && run.stdout.contains("limit of 50 times its size"), "{}", run.stdout);
}
