//! Lays out a line of text as OpenSCAD does, and takes its letters' outlines from the font.

use std::collections::HashMap;
use std::sync::Arc;

use harfrust::{Buffer, Direction, ShapeOptions, ShaperFont};
use rug::Rational;
use selvedge_model::csg::{Affine, Bend, Outline, Side, Vector};
use selvedge_model::quoted;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::arguments::{Flaw, Read};
use super::curve::{Curve, Dialect};
use super::fonts::Fonts;
use super::syntax::Call;

const MOST_LETTERS: usize = 100_000;

#[derive(Debug)]
pub(super) struct Text {
    /// Each is in the font's units, and holds the points that it winds round.
    pub(super) letters: Vec<(Arc<Outline>, Affine)>,
    /// The chords that stand for one curve, where polygons are wanted.
    pub(super) chords: usize,
    pub(super) warning: Option<String>,
}

#[derive(Default)]
struct Pen {
    outline: Outline,
    at: Vector,
}

fn point(x: f32, y: f32) -> Vector {
    Vector::of_doubles(&[x, y, 0.0].map(f64::from).into()).unwrap_or_default()
}

impl Pen {
    fn draw(&mut self, mut controls: Vec<Vector>, end: Vector) {
        let start = std::mem::replace(&mut self.at, end);
        if controls.iter().all(|control| *control == start || *control == self.at) {
            controls.clear();
        }
        let is_real = start != self.at || controls.len() > 1;
        let bend = if controls.is_empty() { Bend::Line } else { Bend::Bezier(controls) };
        self.outline
            .0
            .last_mut()
            .into_iter()
            .filter(|_| is_real)
            .for_each(|contour| contour.push(Side { start: start.clone(), bend: bend.clone() }));
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outline.0.push(Vec::new());
        self.at = point(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.draw(Vec::new(), point(x, y));
    }

    fn quad_to(&mut self, u: f32, v: f32, x: f32, y: f32) {
        self.draw(vec![point(u, v)], point(x, y));
    }

    fn curve_to(&mut self, s: f32, t: f32, u: f32, v: f32, x: f32, y: f32) {
        self.draw(vec![point(s, t), point(u, v)], point(x, y));
    }

    fn close(&mut self) {
        match self.outline.0.last().and_then(|contour| contour.first()) {
            Some(first) => self.draw(Vec::new(), first.start.clone()),
            None => drop(self.outline.0.pop()),
        }
    }
}

/// The least and the greatest of one coordinate of a letter's points and control points.
fn range(outline: &Outline, axis: usize) -> Option<[Rational; 2]> {
    let points = outline.sides().flat_map(|(side, _)| match &side.bend {
        Bend::Bezier(inner) => inner.iter().chain([&side.start]),
        _ => [].iter().chain([&side.start]),
    });
    let values = points.map(|point| &point[axis]);
    Some([values.clone().min()?.clone(), values.max()?.clone()])
}

/// Where a line starts, in the font's units, for its letters and the way that the pen has gone.
fn alignment(
    call: &Call,
    letters: &[(Arc<Outline>, Vector)],
    pen: &Vector,
    is_level: bool,
    dialect: Dialect,
) -> Vector {
    let ranges = |axis| letters.iter().filter_map(move |(outline, _)| range(outline, axis));
    let (width, [low, high]) = if is_level {
        let baseline = (dialect == Dialect::Stable).then(Default::default);
        let all = ranges(1).chain(baseline).reduce(|[a, b], [c, d]| [a.min(c), b.max(d)]);
        (pen[0].clone(), all.unwrap_or_default())
    } else if dialect == Dialect::Stable {
        (ranges(0).map(|[low, high]| high - low).max().unwrap_or_default(), [Rational::new(), pen[1].clone()])
    } else {
        let half = ranges(0).map(|[low, high]| high - low).max().unwrap_or_default() / 2u32;
        let x = match call.text("halign") {
            "left" => half,
            "right" => -half,
            _ => Rational::new(),
        };
        let halves =
            ["center", "bottom"].iter().position(|word| *word == call.text("valign")).map_or(0, |place| place + 1);
        return Vector::new(x, -pen[1].clone() * halves / 2u32, 0);
    };
    let x = match call.text("halign") {
        "right" => -width,
        "center" => -width / 2u32,
        _ => Rational::new(),
    };
    let y = match call.text("valign") {
        "top" => -high,
        "center" => -(low + high) / 2u32,
        "bottom" => -low,
        _ => Rational::new(),
    };
    Vector::new(x, y, 0)
}

impl Text {
    pub(super) fn read(call: &Call, fonts: &mut Fonts, dialect: Dialect) -> Read<Self> {
        let (size, spacing, name) = (call.number("size", 10)?, call.number("spacing", 1)?, call.text("font"));
        let chords = (Curve::of(call, dialect).sides(size.to_f64()) / 8 + 1).max(2);
        if call.text("text").len() > MOST_LETTERS {
            return Err(Flaw::Broken(format!("it is longer than the limit of {MOST_LETTERS} bytes")));
        } else if call.text("text").is_empty() || size.is_zero() {
            return Ok(Self { letters: Vec::new(), chords, warning: None });
        }
        let found = fonts.find(name).map_err(Flaw::Broken)?;
        let damaged = || Flaw::Broken(format!("the file of the font {} cannot be read", quoted(name)));
        let font = FontRef::from_index(&found.data, found.index).map_err(|_| damaged())?;
        let mut buffer = Buffer::new();
        buffer.push_str(call.text("text"));
        call.text("direction").parse().into_iter().for_each(|direction| buffer.set_direction(direction));
        buffer.set_script(call.text("script").parse().ok());
        buffer.set_language(call.text("language").parse().ok());
        buffer.guess_segment_properties();
        harfrust::shape(&ShaperFont::new(&found.shaper), &mut buffer, ShapeOptions::default())
            .map_err(|_| damaged())?;

        let (mut letters, mut pen, mut known) = (Vec::new(), Vector::default(), HashMap::new());
        for (glyph, step) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let outline = known.entry(glyph.glyph_id).or_insert_with(|| {
                let mut pen = Pen::default();
                let drawn = font.outline_glyphs().get(GlyphId::new(glyph.glyph_id));
                let drawn = drawn.map(|glyph| glyph.draw((Size::unscaled(), LocationRef::default()), &mut pen).is_ok());
                (drawn != Some(false)).then(|| Arc::new(pen.outline))
            });
            letters.push((outline.clone().ok_or_else(damaged)?, &pen + &Vector::new(step.x_offset, step.y_offset, 0)));
            pen = &pen + &(&Vector::new(step.x_advance, step.y_advance, 0) * &spacing);
        }
        let is_level = matches!(buffer.direction(), Direction::LeftToRight | Direction::RightToLeft);
        let start = alignment(call, &letters, &pen, is_level, dialect);
        // The size is that of the em in points, taken at 100 dots an inch. Release 2021.01 sets letters a little closer.
        let em = font.metrics(Size::unscaled(), LocationRef::default()).units_per_em.max(1);
        let scale = size * Rational::from((100, 72 * u32::from(em)));
        let stride =
            if dialect == Dialect::Stable { scale.clone() * Rational::from((1000, 1024)) } else { scale.clone() };
        let place = |at: Vector| Affine {
            origin: &(&at + &start) * &stride,
            ..Affine::scaling(&Vector::new(&scale, &scale, 1))
        };
        let letters =
            letters.into_iter().filter(|(outline, _)| !outline.0.is_empty()).map(|(outline, at)| (outline, place(at)));
        let missing = known
            .contains_key(&0)
            .then(|| "its font lacks a letter, which is drawn as the font's sign for that".into());
        let other = found.stands_in_for(name).map(|family| {
            format!(
                "the font {} is not installed, so {} stands in",
                quoted(if name.is_empty() { "Liberation Sans" } else { name }),
                quoted(family)
            )
        });
        Ok(Self { letters: letters.collect(), chords, warning: other.or(missing) })
    }
}
