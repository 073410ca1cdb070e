//! The solid under a table of heights, or under the brightness of a PNG picture.

use std::io::Cursor;

use rug::Rational;
use selvedge_model::csg::{Primitive, Vector};

use crate::read::number::Number;
use crate::read::{limits, text};

/// Each place of a table makes four triangles.
const MOST_PLACES: usize = limits::FACES / 4;

/// Rows of heights, from the least `y` up.
type Table = Vec<Vec<Rational>>;

fn too_large() -> String {
    format!("it has more than the limit of {MOST_PLACES} heights")
}

fn of_text(text: &str) -> Result<Table, String> {
    let lines = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let width = lines.clone().map(|(line, _)| line.split_whitespace().count()).max().unwrap_or(0);
    (lines.clone().count().saturating_mul(width) <= MOST_PLACES).then_some(()).ok_or_else(too_large)?;
    let row = |(line, number): (&str, usize)| {
        let heights = line
            .split_whitespace()
            .map(|word| Ok(Number::parse(word).map_err(|cause| format!("line {number}: {cause}"))?.exact()));
        heights.collect()
    };
    lines.map(row).collect()
}

fn of_picture(bytes: &[u8], is_inverted: bool) -> Result<Table, String> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
    (u64::from(reader.info().width) * u64::from(reader.info().height) <= MOST_PLACES as u64)
        .then_some(())
        .ok_or_else(too_large)?;
    let mut pixels = vec![0; reader.output_buffer_size().ok_or_else(too_large)?];
    let frame = reader.next_frame(&mut pixels).map_err(|error| error.to_string())?;
    let height = |pixel: &[u8]| {
        let [red, green, blue] =
            if pixel.len() < 3 { [0; 3] } else { [0, 1, 2] }.map(|channel| i32::from(pixel[channel]));
        let brightness = 2126 * red + 7152 * green + 722 * blue;
        Rational::from((if is_inverted { 10_000 - brightness } else { brightness }, 25_500))
    };
    let rows = pixels[..frame.buffer_size()].chunks(frame.line_size).rev();
    Ok(rows.map(|row| row.chunks(frame.color_type.samples()).map(height).collect()).collect())
}

/// The mesh of a file's heights, unless they span no area. Its floor is 1 below the lowest, and at 0 at the highest.
pub(super) fn mesh(bytes: &[u8], is_centred: bool, is_inverted: bool) -> Result<Option<Primitive>, String> {
    let mut table =
        if bytes.starts_with(b"\x89PNG") { of_picture(bytes, is_inverted)? } else { of_text(&text::decode(bytes))? };
    let (rows, columns) = (table.len(), table.iter().map(Vec::len).max().unwrap_or(0));
    if rows < 2 || columns < 2 {
        return Ok(None);
    }
    let floor =
        table.iter().flatten().min().map_or_else(Rational::new, |lowest| (lowest.clone() - 1u32).min(Rational::new()));
    table.iter_mut().for_each(|row| row.resize(columns, Rational::new()));
    let start = [columns, rows].map(|count| Rational::from((if is_centred { 1 - count as i64 } else { 0 }, 2)));
    let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
    let point = |(row, column): (usize, usize)| {
        Vector::new(start[0].clone() + column, start[1].clone() + row, &table[row][column])
    };
    let (mut points, mut triangles): (Vec<_>, _) = (places.clone().map(point).collect(), Vec::new());
    for first in places
        .filter(|&(row, column)| row + 1 < rows && column + 1 < columns)
        .map(|(row, column)| row * columns + column)
    {
        let corners = [first, first + 1, first + columns + 1, first + columns];
        triangles.extend((0..4).map(|i| [corners[i], corners[(i + 1) % 4], points.len()]));
        points
            .push(&corners.iter().fold(Vector::default(), |sum, &corner| &sum + &points[corner]) / &Rational::from(4));
    }
    let (near, right) = (0..columns - 1, (0..rows - 1).map(|row| row * columns + columns - 1));
    let (far, left) =
        ((1..columns).rev().map(|column| (rows - 1) * columns + column), (1..rows).rev().map(|row| row * columns));
    let (rim, below) = (Vec::from_iter(near.chain(right).chain(far).chain(left)), points.len());
    points.extend(Vec::from_iter(rim.iter().map(|&top| Vector::new(&points[top][0], &points[top][1], &floor))));
    for (own, next) in (0..rim.len()).map(|own| (own, (own + 1) % rim.len())) {
        triangles.extend([
            [rim[own], below + own, below + next],
            [rim[own], below + next, rim[next]],
            [below + next, below + own, points.len()],
        ]);
    }
    points.push(&(&points[below] + &points[below + rim.len() / 2]) / &Rational::from(2));
    Ok(Some(Primitive::OrientedMesh { points, triangles }))
}
