//! A shaded picture with the true edges, drawn in software and stored as PNG.

mod camera;
mod canvas;
mod marks;

use std::io::{self, Write};

use nalgebra::{Matrix3, Vector3};
use selvedge_kernel::meter::checkpoint;

pub use self::camera::Camera;
use self::camera::Cut;
use self::canvas::{Canvas, Colour};
use super::item::{PLAIN, bounds, linear_light};
use super::{Encoder, Item, Omission};

/// In pixels, unless the camera has a size. The height follows the parts, between these.
const WIDTH: usize = 1200;
const HEIGHTS: [usize; 2] = [400, 1000];
const MARGIN: f64 = 36.0;

pub(super) struct Picture<W> {
    sink: W,
    camera: Camera,
    items: Vec<Item>,
}

impl<W> Picture<W> {
    pub(super) fn new(sink: W, camera: Camera) -> Self {
        Self { sink, camera, items: Vec::new() }
    }
}

/// A key light from the upper left, a weak one from the right, and one at the eye.
fn shade(base: Colour, normal: Vector3<f32>) -> Colour {
    let lit = |direction: [f32; 3]| normal.dot(&Vector3::from(direction).normalize()).max(0.0);
    let diffuse = 0.2 + 0.8 * lit([-0.45, -0.75, 0.5]) + 0.12 * lit([0.9, 0.2, 0.3]) + 0.3 * normal.z.abs();
    (base * diffuse).add_scalar(0.16 * lit([-0.26, -0.43, 0.87]).powi(48))
}

/// The canvas, and its width.
fn draw(items: &[Item], camera: &Camera) -> (Canvas, usize) {
    let (view, cut) = (camera.rotation(), camera.cut());
    let is_kept = |point: &Vector3<f64>| cut.is_none_or(|cut| cut.height(point) <= 0.0);
    let all_marks: Vec<_> = items.iter().flat_map(|item| &item.marks).filter(|mark| is_kept(&mark.at.into())).collect();
    let mut corners = bounds(all_marks.iter().map(|mark| view * Vector3::from(mark.at)));
    for mesh in items.iter().filter_map(|item| item.placed_mesh().ok()) {
        checkpoint();
        let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let sides = sides.map(|ends| ends.map(|end| Vector3::from(mesh.points[end as usize])));
        let kept = sides.filter_map(|ends| cut.map_or(Some(ends), |cut| cut.clip(ends))).flatten();
        let [low, high] = bounds(kept.map(|point| view * point));
        corners = [corners[0].inf(&low), corners[1].sup(&high)];
    }
    let [low, high] = if corners[0].x <= corners[1].x { corners } else { [Vector3::zeros(); 2] };
    let (size, legend) = (high - low, marks::legend_height(&all_marks));
    let fixed = camera.size.map(|size| size.map(|side| side as usize));
    let legend = fixed.map_or(legend, |[_, height]| legend.min(height / 2));
    let [width, most] = fixed.map_or([WIDTH, HEIGHTS[1]], |[width, height]| [width, height - legend]);
    let margin = MARGIN.min(width.min(most) as f64 / 12.0);
    let scale = ((width as f64 - 2.0 * margin) / size.x).min((most as f64 - 2.0 * margin) / size.y).min(f64::MAX);
    let height = fixed.map_or(((size.y * scale + 2.0 * margin) as usize).clamp(HEIGHTS[0], HEIGHTS[1]), |_| most);
    let middle = Vector3::new(width as f64, height as f64, 0.0) / 2.0;
    let project = |point: &[f64; 3]| (view * Vector3::from(*point) - (low + high) / 2.0) * scale + middle;
    let cut = cut.map(|cut| cut.carried(&view, |point| project(&(*point).into())));

    let mut canvas = Canvas::new(width, height + legend, cut);
    let (faint, full): (Vec<_>, Vec<_>) = items.iter().partition(|item| item.is_faint);
    if !faint.is_empty() {
        draw_solids(&mut canvas, &faint, &view, cut, project);
        canvas.fade();
    }
    draw_solids(&mut canvas, &full, &view, cut, project);
    marks::draw(&mut canvas, &all_marks, project, height);
    (canvas, width)
}

fn draw_solids(
    canvas: &mut Canvas,
    items: &[&Item],
    view: &Matrix3<f64>,
    cut: Option<Cut>,
    project: impl Fn(&[f64; 3]) -> Vector3<f64> + Copy,
) {
    for (number, item) in items.iter().enumerate() {
        let Ok(mesh) = item.placed_mesh() else { continue };
        let base = item.color.unwrap_or(PLAIN).map(|level| 0.01 + 0.85 * linear_light(level) as f32).into();
        let points: Vec<_> = mesh.points.iter().map(project).collect();
        let normals: Vec<_> = mesh.normals.iter().map(|&normal| view.cast() * Vector3::from(normal)).collect();
        // Of parts that share a face, the first shows.
        let behind = 1e-2 * number as f64 / items.len() as f64;
        for (corners, shading) in mesh.triangles.iter().zip(&mesh.shading) {
            checkpoint();
            let normals = Matrix3::from_columns(&shading.map(|normal| normals[normal as usize]));
            let corners = corners.map(|corner| points[corner as usize]);
            canvas.triangle(corners, behind, |shares| shade(base, (normals * shares).normalize()));
        }
        canvas.cap(behind, |normal| 0.8 * shade(base, normal.cast()));
    }
    for mesh in items.iter().filter_map(|item| item.placed_mesh().ok()) {
        let points: Vec<_> = mesh.points.iter().map(project).collect();
        let lines = mesh.edges.iter().copied().chain(outline(&points, &mesh.triangles));
        let lines = lines.map(|ends| ends.map(|end| points[end as usize]));
        let kept = lines.filter_map(|ends| cut.map_or(Some(ends), |cut| cut.clip(ends)));
        let triangles = mesh.triangles.iter().map(|corners| corners.map(|corner| points[corner as usize]));
        for ends in kept.chain(triangles.filter_map(|corners| cut?.section(corners))) {
            checkpoint();
            canvas.line(ends);
        }
    }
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
        let (canvas, width) = draw(&self.items, &self.camera);
        let pixels = canvas.pixels();
        let mut encoder = png::Encoder::new(&mut self.sink, width as u32, (pixels.len() / width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_flattened())?;
        writer.finish()?;
        Ok((self.sink, None))
    }
}
