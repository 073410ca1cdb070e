//! BRL-CAD's rules for each kind of solid.

use selvedge_model::csg::{HalfSpace, Primitive, Segment, Vector};

use crate::scene::{lower, primitive, primitive_at, ratio};

fn arb8(points: &str) -> String {
    points.split(',').zip(1..).fold("arb8".into(), |text, (point, i)| format!("{text} V{i} {{{point}}}"))
}

fn slab(low: &str, high: &str) -> String {
    arb8(&format!("0 0 {low},1 0 {low},1 1 {low},0 1 {low},0 0 {high},1 0 {high},1 1 {high},0 1 {high}"))
}

/// The numbers of points and faces of a polyhedron that has no point outside a face.
fn convex_counts(primitive: Primitive) -> (usize, usize) {
    let Primitive::Polyhedron { points, faces } = primitive else { panic!("{primitive:?}") };
    for [a, b, c] in faces.iter().map(|face| face.map(|i| &points[i])) {
        let normal = (b - a).cross(&(c - a));
        assert!(points.iter().all(|point| normal.dot(&(point - a)) <= 0));
    }
    (points.len(), faces.len())
}

#[test]
fn arb8_faces_point_outward_in_either_winding() {
    assert_eq!(convex_counts(primitive(&slab("0", "1")).unwrap()), (8, 6));
    assert_eq!(convex_counts(primitive(&slab("1", "0")).unwrap()), (8, 6));
}

#[test]
fn arb8_vertices_merge_in_any_pattern_within_the_tolerance() {
    let tetrahedron = arb8("0 0 0,1 0 0,0 1 0,0 0 0.0001,0 0 1,0 0 1,0 0 1,0 0 1");
    assert_eq!(convex_counts(primitive(&tetrahedron).unwrap()), (4, 4));
    let wedge = arb8("0 0 0,1 0 0,1 1 0,0 1 0,0 0 0,1 0 1,1 1 1,0 1 0");
    assert_eq!(convex_counts(primitive(&wedge).unwrap()), (6, 5));
}

#[test]
fn an_arb8_as_thin_as_1e_minus_60_needs_tolerance_zero() {
    for thin in [slab("0", "1e-60"), slab("1", &format!("1.{}1", "0".repeat(59)))] {
        assert_eq!(convex_counts(primitive_at(0.0, &thin).unwrap()), (8, 6));
        assert!(primitive(&thin).unwrap_err().contains("fewer than four"));
    }
    assert!(primitive_at(0.0, &slab("1", "1")).is_err());
}

#[test]
fn the_collinearity_rule_scales_with_the_tolerance() {
    assert!(primitive(&slab("0", "0.008")).is_err());
    assert!(primitive(&slab("0", "0.009")).is_ok() && primitive_at(0.0001, &slab("0", "0.008")).is_ok());
}

#[test]
fn an_arb8_that_is_warped_inward_keeps_its_planes_and_a_dart_becomes_a_mesh() {
    let warped = primitive(&arb8("0 0 0,9 0 0,9 9 0,0 9 0,0 0 9,9 0 9,9 9 9,0 9 8")).unwrap();
    assert!(matches!(warped, Primitive::Polyhedron { faces, .. } if faces.len() == 6));
    let dart = primitive(&arb8("0 0 0,4 0 0,1 1 0,0 4 0,0 0 1,4 0 1,1 1 1,0 4 1")).unwrap();
    let Primitive::Mesh { points, triangles } = dart else { panic!("{dart:?}") };
    let on_top = triangles.iter().map(|t| t.map(|i| &points[i])).filter(|t| t.iter().all(|point| point[2] == 1));
    let top_area: f64 = on_top.map(|[a, b, c]| (b - a).cross(&(c - a))[2].to_f64().abs() / 2.0).sum();
    assert_eq!((triangles.len(), top_area), (12, 4.0));
}

#[test]
fn a_cone_that_stands_on_its_apex_has_its_ends_exchanged() {
    let turned = primitive("tgc V {0 0 0} H {0 0 3} A {0 0 0} B {0 0 0} C {2 0 0} D {0 1 0}");
    let (axes, top) = ([Vector::new(2, 0, 0), Vector::new(0, 1, 0)], Default::default());
    assert_eq!(turned, Ok(Primitive::Cone { base: Vector::new(0, 0, 3), height: Vector::new(0, 0, -3), axes, top }));
}

#[test]
fn each_rule_of_validity_makes_its_solid_empty() {
    let cases = [
        ("tgc V {0 0 0} H {0 0 1} A {1 0 0} B {0 1 0} C {-1 0 0} D {0 1 0}", "C does not point"),
        ("tgc V {0 0 0} H {1 1 0} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}", "plane of its base"),
        ("tgc V {0 0 0} H {0 0 1} A {0 0 0} B {0 1 0} C {1 0 0} D {0 0 0}", "neither end"),
        ("ell V {0 0 0} A {1 0 0} B {0.01 1 0} C {0 0 1}", "not perpendicular"),
        ("ell V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 0.0004}", "shorter than the tolerance"),
        ("half N {0 0 0} d 1", "normal is zero"),
        ("tor V {0 0 0} H {0 0 1} r_a 0 r_h 1", "not positive"),
        ("eto V {0 0 0} N {0 0 1} C {3 0 0} r 2 r_d 1", "crosses its axis"),
        ("eto V {0 0 0} N {0 0 1} C {1 0 0} r 9 r_d 2", "r_d is longer"),
        ("part V {0 0 0} H {0 0 1} r_v -1 r_h 1", "negative"),
        ("rpc V {0 0 0} H {0 0 1} B {0 1 1} r 1", "not perpendicular"),
        ("rhc V {0 0 0} H {0 0 1} B {0 1 0} r 1 c 0", "not positive"),
        ("epa V {0 0 0} H {0 0 0} A {1 0 0} r_1 1 r_2 1", "is zero"),
        ("hyp V {0 0 0} H {0 0 1} A {1 0 0} b 1 bnr 1", "bnr"),
        ("pipe V0 {0 0 0} O0 1 I0 0 R0 2 V1 {0 0 1} V2 {0 9 1}", "too short"),
        ("pipe V0 {0 0 0} O0 2 I0 0 R0 0.5 V1 {0 0 9} V2 {0 9 9}", "tighter"),
        ("extrude V {0 0 0} H {0 0 1} A {1 0 0} B {0 1 0} S gone", "no sketch named 'gone'"),
        ("bot mode surf V {} F {}", "no volume"),
    ];
    for (definition, cause) in cases {
        assert!(primitive(definition).is_err_and(|message| message.contains(cause)), "{definition}");
    }
}

#[test]
fn tiny_round_solids_are_valid_at_tolerance_zero() {
    assert!(primitive_at(0.0, "ell V {0 0 0} A {1e-60 0 0} B {0 1 0} C {0 0 1e-390}").is_ok());
    assert!(primitive_at(0.0, "tgc V {0 0 0} H {0 0 1e-60} A {1 0 0} B {0 1 0} C {1 0 0} D {0 1 0}").is_ok());
}

#[test]
fn a_particle_is_rounded_off_only_with_a_tolerance() {
    let radii = |tolerance| match primitive_at(tolerance, "part V {0 0 0} H {0 0 1} r_v 2000 r_h 2001") {
        Ok(Primitive::Particle { radii, .. }) => radii,
        Ok(Primitive::Ellipsoid { axes, .. }) => [axes[0][0].clone(), axes[1][1].clone()],
        other => panic!("{other:?}"),
    };
    assert_eq!(radii(0.0), [2000, 2001]);
    assert_eq!(radii(0.0005), [2001, 2001]);
}

#[test]
fn a_half_space_with_a_long_normal_passes_through_d_times_the_normal() {
    let plane = HalfSpace { normal: Vector::new(0, 0, 2), offset: 12.into() };
    assert_eq!(primitive("half N {0 0 2} d 3"), Ok(Primitive::Half(plane)));
}

#[test]
fn an_arbn_is_invalid_if_a_plane_misses_it_but_not_if_one_only_touches() {
    let cube = "arbn P0 {1 0 0 1} P1 {-1 0 0 1} P2 {0 1 0 1} P3 {0 -1 0 1} P4 {0 0 1 1} P5 {0 0 -1 1}";
    for tolerance in [0.0, 0.0005] {
        assert!(primitive_at(tolerance, &format!("{cube} P6 {{3 4 0 1.4}}")).is_ok());
        for stray in ["3 4 0 1.41", "0 0 1 2"] {
            assert!(primitive_at(tolerance, &format!("{cube} P6 {{{stray}}}")).unwrap_err().contains("plane 6"));
        }
    }
    assert!(
        matches!(primitive("arbn P0 {1 0 0 1} P1 {0 1 0 1}"), Ok(Primitive::Polytope(planes)) if planes.len() == 2)
    );
}

#[test]
fn an_ars_with_open_curves_is_closed_into_an_octahedron() {
    let apex = |z| format!("{{0 0 {z}}} ").repeat(4);
    let ars = format!(
        "ars NC 3 PPC 4 C0 {{{}}} C1 {{{{1 0 0}} {{0 1 0}} {{-1 0 0}} {{0 -1 0}}}} C2 {{{}}}",
        apex(-1),
        apex(1)
    );
    let Ok(Primitive::Mesh { points, triangles }) = primitive(&ars) else { panic!() };
    assert_eq!((points.len(), triangles.len()), (6, 8));
}

#[test]
fn an_arc_without_a_radius_is_a_circle_about_its_end() {
    let text = "put k sketch VL {{3 0} {2 0}} SL {{carc S 0 E 1 R -1 L 0 O 0}}
        put s revolve V {0 0 0} axis {0 0 1} R {1 0 0} ang 1.5 sk_name k";
    let lowered = lower(text, "s").unwrap();
    let Primitive::Revolution { angle, profile, .. } = &*lowered.csg.leaves()[0].primitive else { panic!() };
    assert_eq!((angle, &profile.segments[..]), (&ratio(3, 2), &[Segment::Circle { centre: 1, through: 0 }][..]));
}

#[test]
fn solids_out_of_scope_are_named() {
    assert_eq!(primitive("metaball method 1"), Ok(Primitive::Unsupported("metaball".into())));
    assert_eq!(primitive("superell n 2"), Ok(Primitive::Unsupported("superell".into())));
}

#[test]
fn ascii_v4_clamps_a_tube_to_the_radius_of_its_torus() {
    let text = format!("I 1 v4\nt\nS 16 s 0 0 0 0 0 0 3 2 0 0 0 2 0{}", " 0".repeat(12));
    let lowered = lower(text, "s").unwrap();
    assert!(matches!(&*lowered.csg.leaves()[0].primitive, Primitive::Torus { tube, .. } if *tube == 2));
}

#[test]
fn a_bot_keeps_whether_it_has_an_orientation() {
    let bot =
        |key: &str| primitive(&format!("bot mode volume {key} V {{{{0 0 0}} {{1 0 0}} {{0 1 0}}}} F {{{{0 1 2}}}}"));
    for (key, oriented) in [("", false), ("orient no", false), ("orient rh", true), ("orient lh", true)] {
        assert_eq!(matches!(bot(key).unwrap(), Primitive::OrientedMesh { .. }), oriented, "{key}");
    }
}
