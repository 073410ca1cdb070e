//! The forms of a solid, and its units.

use std::f64::consts::{FRAC_PI_4, PI};

use super::file::{AP214, METRE, MILLIMETRE, RADIAN, one_part};
use super::{eval, run_with};

#[test]
fn the_three_protocols_read_alike() {
    for schema in ["CONFIG_CONTROL_DESIGN", AP214, "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"] {
        let run = eval(&one_part(|file| file.cylinder(2.0, 5.0)).replace(AP214, schema));
        run.assert_has("part", 20.0 * PI, Some([0.0, 0.0, 2.5]));
        assert_eq!((run.code, &*run.stderr), (Some(0), ""));
    }
}

#[test]
fn a_seam_is_no_edge_and_is_not_needed() {
    for has_seam in [true, false] {
        let run = eval(&one_part(|file| file.rod([1.0, 2.0], 1.0, FRAC_PI_4, has_seam)));
        run.assert_has("part", 7.0 * PI / 3.0, None);
        assert_eq!(["faces", "edges", "vertices"].map(|field| run.named("part")[field].clone()), [3, 2, 0]);
    }
}

#[test]
fn inches_and_metres_become_millimetres() {
    let inches = one_part(|file| {
        let inch = file.multiple("INCH", "LENGTH", "25.4", MILLIMETRE);
        file.set_units(&inch, RADIAN);
        file.cylinder(0.5, 2.0)
    });
    eval(&inches).assert_has("part", PI / 2.0 * 25.4f64.powi(3), Some([0.0, 0.0, 25.4]));
    let metres = one_part(|file| {
        file.set_units(METRE, RADIAN);
        file.brick("", [0.002, 0.003, 0.004])
    });
    eval(&metres).assert_has("part", 24.0, Some([1.0, 1.5, 2.0]));
}

#[test]
fn a_degree_of_few_digits_is_a_degree() {
    let text = one_part(|file| {
        let degree = file.multiple("DEGREE", "PLANE_ANGLE", "0.01745329", RADIAN);
        file.set_units(MILLIMETRE, &degree);
        file.rod([1.0, 2.0], 1.0, 45.0, true)
    });
    eval(&text).assert_has("part", 7.0 * PI / 3.0, None);
}

#[test]
fn a_file_without_a_unit_is_in_millimetres_and_says_so() {
    let run = eval(&one_part(|file| file.brick("", [2.0, 3.0, 4.0])).replace("LENGTH_UNIT()", ""));
    run.assert_has("part", 24.0, None);
    assert!(run.stderr.contains("a.step: a solid has no unit of length"), "{}", run.stderr);
}

#[test]
fn a_void_is_a_second_shell() {
    let run = eval(&one_part(|file| {
        let [outer, inner] = [[[0.0; 3], [4.0; 3]], [[1.0; 3], [2.0; 3]]].map(|ends| file.shell(ends, None));
        let void = file.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
        file.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"))
    }));
    run.assert_has("part", 63.0, Some([(128.0 - 1.5) / 63.0; 3]));
    assert_eq!(run.column("shells"), [2]);
}

#[test]
fn a_closed_surface_model_is_a_solid() {
    let text = one_part(|file| {
        let shell = file.shell([[0.0; 3], [2.0; 3]], None);
        file.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    });
    eval(&text).assert_has("part", 8.0, None);
}

#[test]
fn a_tessellated_solid_is_a_mesh() {
    let text = one_part(|file| {
        let points = file.add("COORDINATES_LIST('',4,((0.,0.,0.),(1.,0.,0.),(0.,2.,0.),(0.,0.,3.)))");
        let face = file.add(format!("TRIANGULATED_FACE('',{points},4,(),$,(),((1,3,2),(1,2,4),(1,4,3),(2,3,4)))"));
        file.add(format!("TESSELLATED_SOLID('',({face}),$)"))
    });
    eval(&text).assert_has("part", 1.0, Some([0.25, 0.5, 0.75]));
}

#[test]
fn a_flat_spline_is_a_plane() {
    eval(&one_part(|file| file.cushion(0.0))).assert_has("part", 8.0, Some([1.0; 3]));
}

#[test]
fn a_file_reads_as_people_and_programs_save_it() {
    let text = one_part(|file| file.cylinder(2.0, 5.0));
    let utf16 = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let texts = [
        text.replace('\n', "\r\n"),
        text.replace('\n', ""),
        text.replace(',', " ,\n\t").replace('=', " = "),
        text.replace(";\n", "; /* it's; #1 */\n\n"),
        text.to_lowercase(),
        text.replace('=', "\u{a0}=\u{a0}"),
        format!("\u{feff}\n/* exported */\n{text}\x1a"),
        text.replace("5.0", "+0.5E+001"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let run = run_with(&[("PART.STP", &bytes)], "eval PART.STP --json");
        run.assert_has("part", 20.0 * PI, None);
        assert_eq!((run.code, &*run.stderr), (Some(0), ""));
    }
}

#[test]
fn a_face_that_is_inside_out_is_mended_with_a_warning() {
    let mut side = String::new();
    let text = one_part(|file| {
        let solid = file.cylinder(2.0, 5.0);
        side = file.first("CYLINDRICAL_SURFACE");
        solid
    });
    let run = eval(&text.replace(&format!("),{side},.T.)"), &format!("),{side},.F.)")));
    run.assert_has("part", 20.0 * PI, None);
    assert!(run.named("part")["warnings"].to_string().contains("disagrees with its loops"), "{}", run.stdout);
}

#[test]
fn a_tilted_ellipse_that_is_revolved_is_a_torus() {
    let run = eval(&one_part(|file| {
        let [origin, centre] = ["0.", "10."].map(|x| file.add(format!("CARTESIAN_POINT('',({x},0.,0.))")));
        let [up, normal, major] =
            ["0.,0.,1.", "0.,-1.,0.", "0.6,0.,0.8"].map(|own| file.add(format!("DIRECTION('',({own}))")));
        let frame = file.add(format!("AXIS2_PLACEMENT_3D('',{centre},{normal},{major})"));
        let ellipse = file.add(format!("ELLIPSE('',{frame},5.,2.)"));
        let axis = file.add(format!("AXIS1_PLACEMENT('',{origin},{up})"));
        let surface = file.add(format!("SURFACE_OF_REVOLUTION('',{ellipse},{axis})"));
        let face = file.add(format!("ADVANCED_FACE('',(),{surface},.T.)"));
        let shell = file.add(format!("CLOSED_SHELL('',({face}))"));
        file.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }));
    // The centroid is raised by the section's product of inertia, over its area and its distance from the axis.
    run.assert_has("part", 200.0 * PI * PI, Some([0.0, 0.0, (25.0 - 4.0) / 4.0 * 0.6 * 0.8 / 10.0]));
}
