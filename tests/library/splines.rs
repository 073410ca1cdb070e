//! Extruded splines of a host's model, with more spans than their shape needs.

use nalgebra::Vector4;
use selvedge::rounded::{Net, Surface};
use selvedge::{Profile, Result, Shape};

use crate::solid;

const SPANS: usize = 6;

/// The control points of a spline that follows a cubic Bézier curve at another pace.
fn repaced(controls: [Vector4<f64>; 4]) -> Vec<[f64; 4]> {
    let [a, b, c, d] = controls;
    let around = |knot: usize| {
        let share = knot as f64 / SPANS as f64;
        let (t, pace) = (share + 0.05 * share * (1.0 - share), 1.05 - 0.1 * share);
        let [near, far] = [[a, b, c], [b, c, d]].map(|[p, q, r]| p.lerp(&q, t).lerp(&q.lerp(&r, t), t));
        [-1.0, 0.0, 1.0].map(|side| (near.lerp(&far, t) + (far - near) * (side * pace / SPANS as f64)).into())
    };
    (0..=SPANS).flat_map(around).skip(1).take(3 * SPANS + 1).collect()
}

#[test]
fn spans_that_follow_one_cubic_at_any_pace_are_one_face() -> Result<()> {
    let arch = Profile::new().move_to([0, 0])?.line_to([3, 0])?.bezier_to([[3, 1], [1, 2], [0, 2]])?;
    let first = solid(&Shape::extrusion(&arch, 1)?);
    let mut rounded = first.rounded()?;
    let mut nets = rounded.faces.iter_mut().map(|face| &mut face.surface);
    let Some(Surface::Spline(Net { degrees: [3, 1], knots, points })) =
        nets.find(|own| matches!(own, Surface::Spline(_)))
    else {
        panic!("the side is one cubic")
    };
    let [low, high] = [0, 1].map(|end| repaced(std::array::from_fn(|i| points[i][end].into())));
    *points = low.into_iter().zip(high).map(|(low, high)| vec![low, high]).collect();
    knots[0] =
        [0].into_iter().chain((0..=SPANS).flat_map(|knot| [knot; 3])).chain([SPANS]).map(|knot| knot as f64).collect();
    let back = Shape::from_rounded(&rounded)?.evaluate()?;
    assert_eq!(back.faces().len(), first.faces().len());
    assert!((back.volume() - first.volume()).abs() < 1e-3, "{}", back.volume());
    Ok(())
}
