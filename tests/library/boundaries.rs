//! Boundaries as operands: a host's rounded model, STEP, and exact JSON.

use std::f64::consts::PI;
use std::fmt::Display;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge::rounded::{Body, Rounded};
use selvedge::{Format, Model, Profile, Result, Shape, Solid, Transform};
use serde_json::{Value, json};

use crate::{assert_close, counts, cube, literal, primitives, solid};

pub fn stored(solid: &Solid, format: Format) -> Result<Shape> {
    Model::from_bytes("stored", &solid.to_bytes(format)?)?.whole()
}

fn rod() -> Result<Shape> {
    Shape::cylinder([0, 0, 0], [0, 0, 2], 1)
}

/// Solids that touch themselves, or whose faces are tangent.
fn contacts() -> Result<Vec<Shape>> {
    let root = 0.5f64.sqrt();
    let tube = Profile::new().move_to([90, 0])?.line_to([99, 0])?.arc_to([103, 4], 4)?.line_to([103, 9])?;
    let tube = tube.line_to([86, 9])?.line_to([86, 4])?.arc_to([90, 0], 4)?;
    let mut all = vec![
        rod()? - Shape::cuboid([-root, -root, 0.0], [1.0, 1.0, 1.0])?,
        rod()? | Shape::cuboid([-0.5, -1.0, 0.0], [1.0, 0.5, 1.0])?.rotated([0, 0, 1], 30.0)?,
        cube([-1, -1, 0], 2) - Shape::cylinder([0.5, 0.0, 0.0], [0, 0, 2], 0.5)?,
        cube([0; 3], 1) | cube([1, 1, 0], 1),
        rod()? | Shape::cylinder([-2, 0, 1], [4, 0, 0], 1)?,
        cube([0; 3], 4) - Shape::sphere([2, 2, 2], 1)?,
    ];
    for turn in [0.0, 90.0, 180.0, 270.0] {
        all.push(Shape::revolution(&tube, 20.0)?.rotated([1, 0, 0], turn)?);
    }
    Ok(all)
}

/// One of each kind.
fn kinds() -> Result<Vec<Shape>> {
    let mut all = Vec::from_iter(primitives::samples()?.into_iter().map(|(shape, _)| shape));
    let wave = Profile::new().move_to([0, 0])?.line_to([3, 0])?.bezier_to([[3, 3], [1, 1], [0, 2]])?;
    all.extend([Shape::extrusion(&wave, 1)?, Shape::general_cone([2, 1], [4, 2], 3)?]);
    for equation in
        [[1, 1, -1, 0, 0, 0, 0, 0, 0, -1], [1, 1, -1, 0, 0, 0, 0, 0, 0, 1], [1, -1, 0, 0, 0, 0, 0, 0, -3, 0]]
    {
        all.push(Shape::quadric(equation)? & cube([-2; 3], 4));
    }
    for equation in [[1, 0, 0, 0, 0, 0, 0, -1, 0, 0], [1, -1, 0, 0, 0, 0, 0, 0, 0, 1]] {
        all.push(Shape::quadric(equation)? & cube([-2; 3], 4));
    }
    Ok(all)
}

/// Checks that a shape comes back from STEP and from its rounded model with its volume, and with no more faces.
#[track_caller]
pub fn assert_comes_back(shape: &Shape, name: impl Display) -> Result<()> {
    let first = solid(shape);
    for back in [stored(&first, Format::Step)?, Shape::from_rounded(&first.rounded()?)?] {
        let back = back.evaluate().unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!((back.volume() / first.volume() - 1.0).abs() < 1e-8, "{name}: {}", back.volume());
        assert!(back.faces().len() <= first.faces().len(), "{name}: {:?}", counts(&back));
    }
    Ok(())
}

/// Checks that a shape comes back from exact JSON with the same points and counts.
#[track_caller]
pub fn assert_is_lossless(shape: &Shape, name: impl Display) -> Result<()> {
    let first = solid(shape);
    let back = stored(&first, Format::Json)?;
    let again = back.evaluate().unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(counts(&again), counts(&first), "{name}");
    assert!(literal(&(back ^ &first)).is_empty(), "{name}");
    Ok(())
}

pub fn shear() -> Result<Transform> {
    Transform::from_rows([[-2, 1, 0, 5], [0, 1, 3, -7], [1, 0, 1, 0]])
}

#[test]
fn each_kind_and_each_contact_comes_back_from_step_and_from_memory() -> Result<()> {
    kinds()?.into_iter().chain(contacts()?).enumerate().try_for_each(|(index, shape)| assert_comes_back(&shape, index))
}

#[test]
fn exact_json_comes_back_as_the_same_points() -> Result<()> {
    let map = shear()?;
    let sheared = [rod()? - Shape::sphere([1, 0, 1], 1)?, Shape::paraboloid(2, 3)?].map(|own| own.transformed(&map));
    let apple = Shape::torus([0, 0, 0], [0, 0, 1], 1, 2)?;
    let all = kinds()?.into_iter().chain(contacts()?).chain(sheared).chain([apple]);
    all.enumerate().try_for_each(|(index, shape)| assert_is_lossless(&shape, index))
}

#[test]
fn a_thin_piece_of_an_elliptic_cylinder_far_out_is_recognised() -> Result<()> {
    let map = Transform::from_rows([[770.0, 0.0, 0.0, 15480.0], [0.0, 1e-16, 0.5, -151.4], [0.0, 560.0, 0.0, -870.9]])?;
    let first = solid(&(rod()?.transformed(&map) & Shape::cuboid([15480, -999, -480], [20000, 0, 0])?));
    assert_close(solid(&stored(&first, Format::Step)?).volume(), first.volume());
    Ok(())
}

#[test]
fn a_copy_that_is_flush_but_for_noise_joins_without_slivers() -> Result<()> {
    let plate = stored(&solid(&(cube([0; 3], 4) - Shape::cylinder([2, 2, 0], [0, 0, 4], 1)?)), Format::Step)?;
    let copy = plate.rotated([1, 2, 3], 1e-6)?.translated([1e-6, 0.0, 3.0])?;
    let both = solid(&(&plate | copy));
    assert_eq!(counts(&both), [1, 7, 14, 8]);
    assert!((both.volume() - 7.0 * (16.0 - PI)).abs() < 1e-4);
    assert!(solid(&(&plate - &plate)).is_empty());
    Ok(())
}

#[test]
fn a_second_body_that_is_inside_out_in_the_same_shell_is_turned() -> Result<()> {
    let Rounded { bodies, mut faces, edges, vertices, .. } = solid(&(rod()? | cube([5; 3], 1))).rounded()?;
    for &face in &bodies.iter().find(|body| body.outer.len() == 6).unwrap().outer {
        faces[face].same_sense ^= true;
        faces[face].loops.iter_mut().flatten().for_each(|coedge| coedge.forward ^= true);
    }
    let all = Body::new((0..faces.len()).collect(), Vec::new());
    let back = solid(&Shape::from_rounded(&Rounded::new(vec![all], faces, edges, vertices))?);
    assert_close(back.volume(), 2.0 * PI + 1.0);
    assert!(back.warnings().iter().any(|warning| warning.contains("inside out")));
    Ok(())
}

#[test]
fn a_body_that_is_listed_as_a_cavity_is_one_only_if_it_is_inside() -> Result<()> {
    let Rounded { mut bodies, faces, edges, vertices, .. } =
        solid(&(Shape::torus([0, 0, 0], [0, 0, 1], 9, 3)? | rod()?)).rounded()?;
    bodies.sort_by_key(|body| body.outer.len() == 3);
    let both = Body::new(bodies[0].outer.clone(), vec![bodies[1].outer.clone()]);
    let back = solid(&Shape::from_rounded(&Rounded::new(vec![both], faces, edges, vertices))?);
    assert_close(back.volume(), 162.0 * PI * PI + 2.0 * PI);
    Ok(())
}

#[test]
fn a_vertex_that_is_far_from_its_faces_is_a_warning_and_then_an_error() -> Result<()> {
    let moved = |by: f64| {
        let mut rounded = solid(&cube([0; 3], 100)).rounded()?;
        rounded.vertices[0][0] += by;
        Shape::from_rounded(&rounded)?.evaluate()
    };
    assert!(moved(0.01)?.warnings()[0].contains("miss their faces by up to 1.0e-2 mm"));
    assert!(moved(0.9).unwrap_err().to_string().contains("more than 1000 times the tolerance"));
    Ok(())
}

#[test]
fn json_of_version_1_is_the_model_that_it_was_written_from() -> Result<()> {
    let [stored, model] = ["version-1.json", "model.asc"].map(|name| format!("tests/cli/stored/{name}"));
    let [stored, model] =
        [Model::open(stored)?, Model::open(model)?].map(|own| own.parts(&Default::default()).unwrap());
    assert_eq!(stored.len(), 2);
    for (stored, part) in stored.iter().zip(&model) {
        assert_eq!((stored.path(), stored.color()), (part.path(), part.color()));
        let [back, first] = [stored, part].map(|own| solid(&own.shape().unwrap()));
        assert_eq!(counts(&back), counts(&first));
        (0..3).for_each(|axis| assert_close(back.centroid()[axis], first.centroid()[axis]));
    }
    Ok(())
}

#[test]
fn json_with_another_number_anywhere_is_a_solid_or_an_error() -> Result<()> {
    let ring = Shape::torus([0, 0, 2], [0, 0, 1], 0.75, 0.25)?;
    let text = solid(&((rod()? | ring) - Shape::cone([0, 0, 1], [0, 3, 0], [0, 1])?.translated([0.0, 0.0, -0.5])?));
    let text = text.to_bytes(Format::Json)?;
    let digits = Vec::from_iter((0..text.len()).filter(|&at| text[at].is_ascii_digit()));
    let (mut random, mut refused) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..150 {
        let mut bytes = text.clone();
        bytes[digits[random.random_range(0..digits.len())]] = random.random_range(b'0'..=b'9');
        match Model::from_bytes("changed", &bytes).and_then(|model| model.whole()?.evaluate()) {
            Ok(solid) => assert!(solid.volume() > 0.0),
            Err(error) => {
                // Faces that do not fit are found out when they are stitched. Any other internal error was a panic.
                let text = error.to_string();
                assert!(!text.contains("internal error") || text.contains("the arcs around a cell"), "{text}");
                refused += 1;
            }
        }
    }
    assert!((1..150).contains(&refused));
    Ok(())
}

#[test]
fn a_fault_in_json_names_its_place_and_costs_only_its_part() -> Result<()> {
    let mut document = selvedge::Document::new();
    document.add("rod", &solid(&rod()?), None).add("block", &solid(&cube([5; 3], 1)), None);
    let sound: Value = serde_json::from_slice(&document.to_bytes(Format::Json)?).unwrap();
    let changed = |pointer: &str, value: Value| {
        let mut text = sound.clone();
        *text.pointer_mut(pointer).unwrap() = value;
        Model::from_bytes("two.json", format!("\u{feff}{text:#}").replace('\n', "\r\n").as_bytes())
    };
    for (pointer, value, cause) in [
        ("/breps/0/faces/1/surface", json!(9), "breps[0].faces[1].surface is not a whole number below 3"),
        ("/breps/0/coedges/0/mate", json!(0), "breps[0].coedges[0].mate is not the other use of its edge"),
        ("/breps/0/surfaces/0/equation/0/0", json!("1/2"), "equation[0][0] is not an integer"),
        ("/breps/0/surfaces/0/equation/0/1/0", json!(99), "is not a whole number below 13"),
        ("/breps/0/edges/0/points/1/2", json!(7), "disagree"),
        ("/parts/0/placement", json!(null), "parts[0].placement lacks a list"),
    ] {
        let model = changed(pointer, value)?;
        let error = model.shape("rod").and_then(|shape| shape.evaluate()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_close(solid(&model.shape("block")?).volume(), 1.0);
    }
    assert_close(solid(&changed("/parts/0/brep", json!(0.0))?.shape("rod")?).volume(), 2.0 * PI);
    assert!(changed("/version", json!(2)).unwrap_err().to_string().contains("version 2"));
    Ok(())
}
