//! Solids that are hard to take back as operands: singular surfaces, flat crossings and slivers.

use selvedge::{Error, Format, Model, Profile, Result, Shape};

use crate::boundaries::{assert_comes_back, assert_is_lossless, shear, stored};
use crate::{assert_close, counts, cube, literal, solid};

fn assert_comes_back_both_ways(shape: &Shape, name: &str) -> Result<()> {
    assert_is_lossless(shape, name).and(assert_comes_back(shape, name))
}

/// Checks a shape about the origin: whole, halved, cut askew and as a cavity, and each of those sheared.
fn assert_pieces_come_back(shape: &Shape) -> Result<()> {
    let pieces = [
        ("whole", shape.clone()),
        ("halved", shape & Shape::half_space([1, 0, 0], 0)?),
        ("halved across", shape & Shape::half_space([0, 1, 0], 0)?),
        ("cut askew", shape & Shape::half_space([1, 4, 1], 2)?),
        ("cavity", cube([-30; 3], 60) - shape),
    ];
    for (name, piece) in pieces {
        for (own, how) in [(piece.transformed(&shear()?), "sheared"), (piece, "upright")] {
            assert_comes_back_both_ways(&own, &format!("{name}, {how}"))?;
        }
    }
    Ok(())
}

#[test]
fn a_quartic_cone_comes_back() -> Result<()> {
    assert_pieces_come_back(&Shape::general_cone([2, 1], [1, 2], 6)?)
}

#[test]
fn a_quartic_cone_that_narrows_to_an_edge_comes_back() -> Result<()> {
    assert_pieces_come_back(&Shape::general_cone([2, 3], [0, 2], 4)?)
}

#[test]
fn a_torus_comes_back_stretched_and_across_its_axis() -> Result<()> {
    assert_pieces_come_back(&Shape::torus([0, 0, 0], [0, 0, 1], 3, 1)?)?;
    assert_pieces_come_back(&Shape::torus([0, 0, 0], [0, 0, 1], 2, 3)?)
}

#[test]
fn a_torus_with_a_tilted_tube_comes_back() -> Result<()> {
    let text = b"title {}\nunits mm\nput tyre eto V {0 0 0} N {0 0 1} C {3 0 4} r 8 r_d 2\n";
    assert_pieces_come_back(&Model::from_bytes("tyre.asc", text)?.shape("tyre")?)
}

#[test]
fn an_extruded_loop_comes_back() -> Result<()> {
    let teardrop = Profile::new().move_to([0, -1])?.bezier_to([[3, 2], [-3, 2], [0, -1]])?;
    assert_pieces_come_back(&Shape::extrusion(&teardrop, 1)?)
}

#[test]
fn an_extruded_spline_that_starts_at_rest_comes_back() -> Result<()> {
    let horn = Profile::new().move_to([-2, -1])?.bezier_to([[-2, -1], [3, -1], [2, 2]])?.line_to([-2, 2])?;
    assert_pieces_come_back(&Shape::extrusion(&horn, 1)?)
}

#[test]
fn an_extruded_spline_that_crosses_itself_is_unsupported_by_its_face() -> Result<()> {
    let knot = Profile::new().move_to([-1, 0])?.bezier_to([[4, 4], [-4, 4], [1, 0]])?;
    let error = stored(&solid(&Shape::extrusion(&knot, 1)?), Format::Json)?.evaluate().unwrap_err();
    assert!(matches!(error, Error::Unsupported(_)), "{error}");
    for words in ["stored: breps[0]: face #", "is on an extruded spline that its own curve crosses"] {
        assert!(error.to_string().contains(words), "{error}");
    }
    Ok(())
}

#[test]
fn a_cone_that_a_bore_touches_fuses_with_itself() -> Result<()> {
    let first = solid(&(Shape::cone([2, 1, 2], [0, 3, 0], [2, 0])? - Shape::cylinder([0, 2, 0], [0, 0, 3], 1)?));
    let [one, other] = [0; 2].map(|_| Shape::from_rounded(&first.rounded()?));
    let both = solid(&(one? | other?));
    assert!((both.volume() / first.volume() - 1.0).abs() < 1e-8);
    Ok(())
}

#[test]
fn the_edge_of_a_wedge_may_lie_in_a_face() -> Result<()> {
    let teardrop = Profile::new().move_to([0, 0])?.bezier_to([[3, 3], [-3, 3], [0, 0]])?;
    let wedge = Shape::general_cone([2, 3], [0, 2], 2)?.translated([0, 0, -2])?.rotated([1, 0, 0], 90.0)?;
    for (name, tool) in [("wedge", wedge), ("teardrop", Shape::extrusion(&teardrop, 2)?.translated([0, 0, -1])?)] {
        for left in [-4, 0] {
            let block = Shape::cuboid([left, 0, -5], [4, 1, 5])?;
            assert_is_lossless(&(&block - &tool), name)?;
            assert_is_lossless(&(block.translated([0, -1, 0])? | &tool), name)?;
        }
        let askew = Shape::half_space([-1, 3, 0], 0)? & Shape::half_space([-1, 0, 0], 0)? & cube([-5; 3], 10);
        assert_comes_back_both_ways(&((&tool | Shape::cuboid([-5; 3], [0, 5, 5])?) | askew), name)?;
    }
    Ok(())
}

#[test]
fn a_torus_that_touches_its_axis_is_cut_there() -> Result<()> {
    let horn = Shape::torus([0, 0, 0], [0, 0, 1], 1, 1)?;
    assert_comes_back_both_ways(&(&horn & Shape::half_space([1, 0, 0], 0)?), "halved")?;
    assert_comes_back_both_ways(&(cube([0; 3], 3) - &horn), "at a corner")?;
    assert_comes_back_both_ways(&(&horn - horn.translated([-1, 0, -1])?), "from one side")
}

#[test]
fn a_cavity_between_two_surfaces_of_its_body_stays_one() -> Result<()> {
    let both = Shape::torus([0, 2, 3], [0, 0, 1], 1, 1)? | Shape::torus([0, 1, 0], [1, 0, 0], 2, 1)?;
    assert_is_lossless(&both, "tori")
}

#[test]
fn edges_that_end_where_their_surfaces_are_tangent_keep_their_branches() -> Result<()> {
    assert_is_lossless(&(Shape::cylinder([0, 2, 2], [2, 0, 0], 2)? - Shape::torus([1, 0, 3], [0, 0, 1], 2, 1)?), "rod")
}

#[test]
fn the_tip_of_a_face_that_was_too_narrow_to_write_is_restored() -> Result<()> {
    let notched = Shape::cylinder([0, 3, 2], [0, 0, 1], 1)? - Shape::cylinder([0, 2, 2], [1, 0, 0], 1)?;
    assert_comes_back(&notched, "between a plane and a cylinder")?;
    let ring = Shape::cuboid([3, 1, 1], [6, 3, 2])? | Shape::torus([3, 1, 2], [0, 0, 1], 2, 1)?;
    assert_comes_back(&ring, "between a plane and a torus")
}

#[test]
fn a_vertex_with_edges_that_doubles_cannot_tell_apart_has_one_rule() -> Result<()> {
    let disc = Shape::cylinder([0.0, 3.0000000003, 3.0], [0, 1, 0], 2)?;
    let block = Shape::cuboid([1e-12, 0.99999999999, 3.0], [3.000000000001, 3.99999999999, 5.0])?;
    let first = literal(&((disc - block) | Shape::cylinder([0.99999999999, 2.0, 1.000000000001], [0, 0, 2], 1)?));
    let back = literal(&stored(&first, Format::Json)?);
    assert_eq!(counts(&back), counts(&first));
    assert_close(back.volume(), first.volume());
    Ok(())
}

#[test]
fn a_polyhedron_keeps_details_below_doubles() -> Result<()> {
    let notch = Shape::cuboid(["-1", "-1", "2.99999999999999999999"], ["1", "1e-20", "4"])?;
    let slit = Shape::cuboid(["1", "1", "-1"], ["1.00000000000000000001", "2", "4"])?;
    let first = literal(&(cube([0; 3], 3) - notch - slit).transformed(&shear()?));
    assert_eq!(counts(&first), [1, 13, 33, 22]);
    let back = stored(&first, Format::Json)?;
    assert_eq!(counts(&solid(&back)), counts(&first));
    assert!(literal(&(back ^ &first)).is_empty());
    Ok(())
}

/// The turned block's lengths are irrational, so its numbers miss the contact by their rounding.
#[test]
fn a_turned_edge_that_rests_on_a_face_touches_it_exactly() -> Result<()> {
    let root = 0.5f64.sqrt();
    let inscribed =
        Shape::cuboid([0.0; 3], [root, root, 1.0])?.rotated([0, 0, 1], 45.0)?.translated([0.5, 0.0, 0.0])?;
    assert!((&inscribed - cube([0; 3], 1)).evaluate()?.is_empty());
    let corners = solid(&(cube([0; 3], 1) - &inscribed));
    assert_eq!((corners.faces().len(), corners.warnings()), (20, &[][..]));
    assert_eq!(solid(&stored(&corners, Format::Step)?).faces().len(), 20);
    Ok(())
}
