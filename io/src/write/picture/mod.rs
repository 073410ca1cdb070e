//! A shaded picture with the true edges, drawn in software and stored as PNG.

mod canvas;
mod marks;

use std::io::{self, Write};

use nalgebra::{Matrix3, Point3, Vector3};
use selvedge_kernel::meter::checkpoint;

use self::canvas::{Canvas, Colour};
use super::item::{PLAIN, bounds, linear_light};
use super::{Encoder, Item, Omission};

/// In pixels.
const WIDTH: usize = 1200;
const HEIGHTS: [usize; 2] = [400, 1000];
const MARGIN: f64 = 36.0;
/// BRL-CAD's usual view, in degrees.
const AZIMUTH: f64 = 35.0;
const ELEVATION: f64 = 25.0;

pub(super) struct Picture<W> {
    sink: W,
    items: Vec<Item>,
}

impl<W> Picture<W> {
    pub(super) fn new(sink: W) -> Self {
        Self { sink, items: Vec::new() }
    }
}

/// The rows point right, down and at the viewer.
fn view() -> Matrix3<f64> {
    let ((sin, cos), (rise, run)) = (AZIMUTH.to_radians().sin_cos(), ELEVATION.to_radians().sin_cos());
    Matrix3::new(-sin, cos, 0.0, cos * rise, sin * rise, -run, cos * run, sin * run, rise)
}

/// A key light from the upper left, a weak one from the right, and one at the eye.
fn shade(base: Colour, normal: Vector3<f32>) -> Colour {
    let lit = |direction: [f32; 3]| normal.dot(&Vector3::from(direction).normalize()).max(0.0);
    let diffuse = 0.2 + 0.8 * lit([-0.45, -0.75, 0.5]) + 0.12 * lit([0.9, 0.2, 0.3]) + 0.3 * normal.z.abs();
    (base * diffuse).add_scalar(0.16 * lit([-0.26, -0.43, 0.87]).powi(48))
}

fn draw(items: &[Item]) -> Canvas {
    let view = view();
    let points = items.iter().flat_map(|item| {
        checkpoint();
        let own =
            item.content.mesh.iter().flat_map(|mesh| &mesh.points).map(|&point| item.placement * Point3::from(point));
        own.chain(item.marks.iter().map(|mark| mark.at.into()))
    });
    let [low, high] = bounds(points.map(|point| view * point.coords));
    let all_marks: Vec<_> = items.iter().flat_map(|item| &item.marks).collect();
    let (size, legend) = (high - low, marks::legend_height(&all_marks));
    let scale = ((WIDTH as f64 - 2.0 * MARGIN) / size.x).min((HEIGHTS[1] as f64 - 2.0 * MARGIN) / size.y).min(f64::MAX);
    let height = ((size.y * scale + 2.0 * MARGIN) as usize).clamp(HEIGHTS[0], HEIGHTS[1]);
    let middle = Vector3::new(WIDTH as f64, height as f64, 0.0) / 2.0;
    let project = |point: &[f64; 3]| (view * Vector3::from(*point) - (low + high) / 2.0) * scale + middle;

    let mut canvas = Canvas::new(WIDTH, height + legend);
    for (number, item) in items.iter().enumerate() {
        let Ok(mesh) = item.placed_mesh() else { continue };
        let base = item.color.unwrap_or(PLAIN).map(|level| 0.01 + 0.85 * linear_light(level) as f32).into();
        let points: Vec<_> = mesh.points.iter().map(project).collect();
        let normals: Vec<_> = mesh.normals.iter().map(|&normal| view.cast() * Vector3::from(normal)).collect();
        // Of parts that share a face, the first shows.
        let behind = Vector3::z() * (1e-2 * number as f64 / items.len() as f64);
        for (corners, shading) in mesh.triangles.iter().zip(&mesh.shading) {
            checkpoint();
            let normals = Matrix3::from_columns(&shading.map(|normal| normals[normal as usize]));
            let corners = corners.map(|corner| points[corner as usize] - behind);
            canvas.triangle(corners, |shares| shade(base, (normals * shares).normalize()));
        }
    }
    for mesh in items.iter().filter_map(|item| item.placed_mesh().ok()) {
        let points: Vec<_> = mesh.points.iter().map(project).collect();
        for ends in mesh.edges.iter().copied().chain(outline(&points, &mesh.triangles)) {
            checkpoint();
            canvas.line(ends.map(|end| points[end as usize]));
        }
    }
    marks::draw(&mut canvas, &all_marks, project, height);
    canvas
}

/// The sides between the triangles that face the viewer and those that do not.
fn outline(points: &[Vector3<f64>], triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    let seen = triangles.iter().filter(|corners| canvas::faces_viewer(&corners.map(|corner| points[corner as usize])));
    let mut sides: Vec<_> =
        seen.flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    sides.sort_unstable();
    sides.chunk_by(|a, b| a == b).filter(|uses| uses.len() == 1).map(|uses| uses[0]).collect()
}

impl<W: Write> Encoder<W> for Picture<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        if item.marks.is_empty() {
            item.mesh()?;
        }
        self.items.push(item.clone());
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        let pixels = draw(&self.items).pixels();
        let mut encoder = png::Encoder::new(&mut self.sink, WIDTH as u32, (pixels.len() / WIDTH) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()?;
        Ok((self.sink, None))
    }
}
