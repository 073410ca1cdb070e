//! Draws marks over a picture, and their legend under it.

use std::collections::{BTreeSet, HashMap};

use font8x8::legacy::BASIC_LEGACY;
use nalgebra::{Vector2, Vector3};

use super::canvas::{Canvas, Colour, INK, PAPER};
use crate::write::Mark;
use crate::write::item::linear_light;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const PALETTE: [[u8; 3]; 7] =
    [[213, 94, 0], [240, 228, 66], [0, 158, 115], [204, 121, 167], [86, 180, 233], [230, 159, 0], [0, 114, 178]];
/// In pixels.
const RADIUS: f64 = 8.0;
const LETTER: f64 = 12.0;
const ROW: usize = 26;
const COLUMN: f64 = 380.0;
const COLUMNS: usize = 3;

fn kinds<'a>(marks: &[&'a Mark]) -> Vec<&'a str> {
    marks.iter().map(|mark| mark.kind.as_str()).collect::<BTreeSet<_>>().into_iter().collect()
}

pub(super) fn legend_height(marks: &[&Mark]) -> usize {
    if marks.is_empty() { 0 } else { ROW * (1 + kinds(marks).len().div_ceil(COLUMNS)) }
}

/// A mark is a disc where its point shows, and a ring where that is hidden. Further kinds at one place go around it.
pub(super) fn draw(canvas: &mut Canvas, marks: &[&Mark], project: impl Fn(&[f64; 3]) -> Vector3<f64>, top: usize) {
    let mut earlier = HashMap::new();
    for (index, kind) in kinds(marks).into_iter().enumerate() {
        let colour = Colour::from(PALETTE[index % PALETTE.len()].map(|level| linear_light(level) as f32));
        let mut places = BTreeSet::new();
        for at in marks.iter().filter(|mark| mark.kind == kind).map(|mark| project(&mark.at)) {
            let place = [at.x, at.y].map(|coordinate| coordinate.round() as i64);
            let rings = *earlier.get(&place).unwrap_or(&0);
            let outer = RADIUS + 5.0 * f64::from(rings);
            let inner = if rings == 0 && canvas.shows(&at) { -1.0 } else { outer - 5.0 };
            disc(canvas, at.xy(), [inner, outer], colour);
            places.insert(place);
        }
        places.into_iter().for_each(|place| *earlier.entry(place).or_default() += 1);

        let corner = Vector2::new(
            super::MARGIN + COLUMN * (index % COLUMNS) as f64,
            (top + ROW / 2 + ROW * (index / COLUMNS)) as f64,
        );
        disc(canvas, corner, [-1.0, RADIUS], colour);
        for (column, letter) in kind.chars().enumerate() {
            let glyph = BASIC_LEGACY.get(letter as usize).unwrap_or(&BASIC_LEGACY[usize::from(b'?')]);
            canvas.paint(corner + Vector2::x() * (LETTER * (column + 2) as f64), 0.5 * LETTER, |offset| {
                let [x, y] = [offset.x, offset.y].map(|along| ((8.0 * (along / LETTER + 0.5)) as usize).min(7));
                Some(if glyph[y] >> x & 1 == 1 { INK } else { PAPER })
            });
        }
    }
}

/// A ring between two radii, with a dark rim.
fn disc(canvas: &mut Canvas, centre: Vector2<f64>, [inner, outer]: [f64; 2], colour: Colour) {
    canvas.paint(centre, outer, |offset| {
        let depth = (offset.norm() - inner).min(outer - offset.norm());
        (depth >= 0.0).then_some(if depth < 1.0 { INK } else { colour })
    });
}
