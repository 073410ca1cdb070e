//! Reading models, and writing solids.

use std::io::ErrorKind;

use selvedge::{Document, Error, Format, Grouping, Model, Options, Result, Selection, Shape};

use crate::{assert_close, cube, solid};

const MODEL: &str =
    "put box arb8 V1 {0 0 0} V2 {2 0 0} V3 {2 3 0} V4 {0 3 0} V5 {0 0 4} V6 {2 0 4} V7 {2 3 4} V8 {0 3 4}
put box.r comb region yes id 7 rgb {255 0 0} tree {- {l box} {l gone}}
put top comb tree {u {u {l box.r} {l box.r {1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1}}} {l lost}}";

#[test]
fn parts_come_in_their_places_and_what_is_missing_is_told() -> Result<()> {
    let model = Model::from_bytes("boxes.asc", MODEL.as_bytes())?;
    let parts = model.parts(&Selection::new())?;
    assert_eq!((parts[1].path(), parts[1].color(), parts[1].region_id()), ("/top/box.r", Some([255, 0, 0]), 7));
    let moved = solid(&parts[1].shape()?);
    assert_close(moved.centroid()[0], 2.0);
    assert!(moved.warnings()[0].contains("gone"));
    assert!(matches!(parts[1].shape()?.evaluate_with(&Options::new().strict(true)), Err(Error::Invalid(_))));
    assert!(matches!(parts[2].shape(), Err(Error::Read(cause)) if cause.contains("lost")));
    assert_eq!(model.parts(&Selection::new().grouping(Grouping::Regions))?.len(), 1);

    let whole = solid(&(model.shape("top")? - cube([0; 3], 1)));
    assert_close(whole.volume(), 35.0);
    assert!(whole.warnings().iter().any(|warning| warning.contains("lost")));
    assert!(matches!(model.shape("tap"), Err(Error::Read(cause)) if cause.contains("did you mean 'top'")));
    Ok(())
}

#[test]
fn each_format_is_the_same_in_a_file_and_in_memory() -> Result<()> {
    let (folder, ball) = (tempfile::tempdir().unwrap(), solid(&(Shape::sphere([0, 0, 0], 1)? - cube([0; 3], 1))));
    let starts: [(_, &[u8]); 5] =
        [("step", b"ISO-10303"), ("3mf", b"PK"), ("glb", b"glTF"), ("json", b"{\"format\""), ("PNG", b"\x89PNG")];
    for (extension, start) in starts {
        let path = folder.path().join(format!("solid.{extension}"));
        ball.write(&path)?;
        let bytes = ball.to_bytes(extension.parse()?)?;
        assert!(bytes.starts_with(start) && bytes == std::fs::read(path).unwrap(), "{extension}");
    }
    assert_eq!(ball.to_bytes(Format::Stl)?.len(), 84 + 50 * ball.mesh()?.triangles.len());
    Ok(())
}

#[test]
fn a_document_keeps_names_and_colours_and_leaves_out_empty_solids() -> Result<()> {
    let (empty, mut document) = (solid(&Shape::empty()), Document::new());
    document.add("left", &solid(&cube([0; 3], 1)), Some([255, 0, 0])).add("nothing", &empty, None);
    let text =
        String::from_utf8(document.add("right", &solid(&cube([2; 3], 1)), None).to_bytes(Format::Step)?).unwrap();
    assert!(
        text.contains("'left'") && text.contains("'right'") && text.contains("COLOUR_RGB") && !text.contains("nothing")
    );
    assert!(matches!(empty.to_bytes(Format::Stl), Err(Error::Invalid(_))));
    assert!(empty.mesh()?.triangles.is_empty() && empty.rounded()?.bodies.is_empty());
    Ok(())
}

#[test]
fn what_rounding_changes_is_reported_for_each_solid() -> Result<()> {
    let (folder, options, mut document) =
        (tempfile::tempdir().unwrap(), Options::new().resolution(1e-4), Document::new());
    document.add("one", &solid(&cube([0; 3], 1)), None).add("two", &solid(&(cube([0; 3], 1) | cube([1; 3], 1))), None);
    let roundings = document.write_reporting(folder.path().join("a.step"), None, &options)?;
    let facts: Vec<_> = roundings.iter().map(|one| (&*one.name, &*one.changes, one.uncertainty)).collect();
    assert_eq!(facts, [("one", "", 1e-4), ("two", "non-manifold vertices split: 1", 1e-4)]);
    assert_eq!(document.to_bytes_reporting(Format::Step, &options)?.1, roundings);
    assert_eq!(document.to_bytes_reporting(Format::Stl, &options)?.1, []);
    Ok(())
}

#[test]
fn an_enlarged_copy_is_judged_at_its_own_size() -> Result<()> {
    let text = "put speck sph V {0 0 0} A {1e-4 0 0} B {0 1e-4 0} C {0 0 1e-4}
        put r comb region yes tree {l speck}\nput top comb tree {l r {1 0 0 1  0 1 0 0  0 0 1 0  0 0 0 1e-4}}";
    let ball = solid(&Model::from_bytes("speck.asc", text.as_bytes())?.parts(&Selection::new())?[0].shape()?);
    assert_close(ball.volume(), 4.0 / 3.0 * std::f64::consts::PI);
    assert_close(ball.centroid()[0], 1e4);
    Ok(())
}

#[test]
fn a_missing_folder_and_an_unknown_extension_are_typed_errors() {
    let (folder, block) = (tempfile::tempdir().unwrap(), solid(&cube([0; 3], 1)));
    assert!(matches!(block.write(folder.path().join("no/a.stl")), Err(Error::Write { kind: ErrorKind::NotFound, .. })));
    assert!(matches!(block.write(folder.path().join("a.iges")), Err(Error::Invalid(_))));
    assert!(matches!(Model::open(folder.path().join("a.g")), Err(Error::Read(_))));
}
