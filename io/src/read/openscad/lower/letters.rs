//! The figure of one letter, which holds the points that its outline winds round.

use std::sync::Arc;

use selvedge_construct::{Figure, Vec3, area, fill_winding, nest};
use selvedge_model::csg::{Bend, Operator, Outline, Side, Vector};

fn polygon(contour: &[Side], chords: usize) -> Vec<Vec3> {
    let mut corners = Vec::new();
    for (side, next) in contour.iter().zip(contour.iter().cycle().skip(1)) {
        corners.push(side.start.to_f64());
        let Bend::Bezier(inner) = &side.bend else { continue };
        let controls: Vec<_> =
            [&side.start].into_iter().chain(inner).chain([&next.start]).map(Vector::to_f64).collect();
        for share in (1..chords).map(|step| step as f64 / chords as f64) {
            let between = |points: Vec<Vec3>, _| points.windows(2).map(|pair| pair[0].lerp(&pair[1], share)).collect();
            corners.extend((1..controls.len()).fold(controls.clone(), between));
        }
    }
    corners
}

/// With so many chords for each curve.
pub(super) fn faceted(name: &Arc<str>, letter: &Outline, chords: usize) -> Figure {
    Figure::simple(name.clone(), fill_winding(&Vec::from_iter(letter.0.iter().map(|contour| polygon(contour, chords)))))
}

/// With its curves: the union of its outer contours, each without its holes. There is none if a contour crosses itself.
pub(super) fn curved(name: &Arc<str>, letter: &Outline) -> Option<Figure> {
    let mut polygons: Vec<_> = letter.0.iter().map(|contour| polygon(contour, 8)).collect();
    // Outer contours run clockwise in TrueType, and the other way in PostScript.
    if polygons.iter().map(|polygon| area(polygon).z).sum::<f64>() < 0.0 {
        polygons.iter_mut().for_each(|polygon| polygon.reverse());
    }
    let stroke = |group: Vec<usize>| {
        let own: Vec<_> = group.iter().map(|&contour| polygons[contour].clone()).collect();
        let filled = fill_winding(&own).0.iter().map(|contour| area(&polygon(contour, 1)).z).sum::<f64>();
        let is_simple = (own.iter().map(|polygon| area(polygon).z).sum::<f64>().abs() - filled).abs() <= 1e-6 * filled;
        is_simple.then(|| {
            Figure::new(name.clone(), Outline(group.iter().map(|&contour| letter.0[contour].clone()).collect()))
        })
    };
    Some(Figure::fold(Operator::Union, nest(&polygons).into_iter().map(stroke).collect::<Option<Vec<_>>>()?))
}
