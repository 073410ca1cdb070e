//! Results as operands.

use selvedge::{Options, Result, Shape, Transform};

use crate::{assert_close, counts, cube, literal, primitives, solid};

#[test]
fn every_kind_of_result_keeps_its_shape_under_a_mirroring_shear() -> Result<()> {
    let map = Transform::from_rows([[-2, 1, 0, 5], [0, 1, 3, -7], [1, 0, 1, 0]])?;
    let cutter = cube([-20, -20, -20], 40) & Shape::half_space([1, 2, 3], "-46/7")?;
    for (shape, volume) in primitives::samples()? {
        let first = literal(&shape);
        let image = first.shape().transformed(&map);
        assert_close(solid(&image).volume(), volume);
        assert_eq!(counts(&solid(&image)), counts(&first));
        assert!(literal(&(&image ^ shape.transformed(&map))).is_empty());
        assert_close(solid(&(&image - &cutter)).volume() + solid(&(&image & &cutter)).volume(), volume);
    }
    Ok(())
}

#[test]
fn a_feature_below_the_tolerance_survives_in_a_result() -> Result<()> {
    let sliver = Shape::cuboid([0.0, 0.0, 0.0], [1.0, 1.0, 1.00001])? - cube([0; 3], 1);
    let sleeve = Shape::cylinder([5, 0, 0], [0, 0, 1], 1.00001)? - Shape::cylinder([5, 0, 0], [0, 0, 1], 1)?;
    for thin in [sliver, sleeve] {
        assert!(solid(&thin).is_empty());
        let kept = literal(&thin);
        let again = solid(&(&kept | cube([9, 9, 9], 1)));
        assert_eq!((again.bodies().len(), again.snapped()), (2, 0.0));
        assert_close(again.volume(), 1.0 + kept.volume());
    }
    Ok(())
}

#[test]
fn what_snapping_closed_stays_closed_and_new_operands_snap_to_a_result() -> Result<()> {
    let apart = cube([0; 3], 1) | Shape::cuboid([1.01, 0.0, 0.0], [2.0, 1.0, 1.0])?;
    let joined = apart.evaluate_with(&Options::new().tolerance(0.02))?;
    assert_eq!(counts(&literal(&joined.shape())), [1, 6, 12, 8]);
    assert_eq!(counts(&solid(&(joined | Shape::cuboid([2.0001, 0.0, 0.0], [9.0, 1.0, 1.0])?))), [1, 6, 12, 8]);
    Ok(())
}

#[test]
fn two_results_that_nearly_share_their_faces_mate_and_keep_their_thin_features() -> Result<()> {
    let bored = solid(&(cube([0; 3], 4) - Shape::cylinder([2, 2, 0], [0, 0, 4], 1)?));
    let above =
        Transform::from_rows([[1.0, 0.0, 0.0, 1e-7], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 4.000_000_000_000_001]])?;
    assert_eq!(counts(&solid(&(&bored | bored.shape().transformed(&above)))), counts(&bored));

    let foil = literal(&Shape::cuboid([0.0; 3], [4.0, 4.0, 0.00001])?);
    let covered = solid(&(solid(&cube([0; 3], 4)) | foil.shape().transformed(&above)));
    assert_eq!(counts(&covered), [1, 6, 12, 8]);
    assert_close(covered.volume(), 64.00016);
    Ok(())
}

#[test]
fn faces_of_a_result_keep_the_names_of_its_primitives() -> Result<()> {
    let bored = solid(&(cube([0; 3], 4).named("block") - Shape::cylinder([2, 2, 0], [0, 0, 4], 1)?.named("bore")));
    let halved = solid(&(bored & Shape::half_space([0, 0, 1], 2)?));
    let mut names: Vec<_> = halved.faces().flat_map(|face| face.primitives()).map(|p| (p.index, p.name)).collect();
    names.sort();
    names.dedup();
    assert_eq!(names, [(0, "block".into()), (1, "bore".into()), (2, "half_space".into())]);
    Ok(())
}
