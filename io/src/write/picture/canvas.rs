//! A grid of samples with depths, finer than the pixels. Places are in pixels, and depth rises towards the viewer.

use std::collections::HashMap;

use nalgebra::{Vector2, Vector3};
use selvedge_kernel::meter::checkpoint;

use super::camera::Cut;

/// Red, green and blue, in linear light.
pub(super) type Colour = Vector3<f32>;

pub(super) const INK: Colour = Colour::new(0.008, 0.009, 0.012);
pub(super) const PAPER: Colour = Colour::new(1.0, 1.0, 1.0);
/// Along each side of a pixel.
const SAMPLES: usize = 2;
/// Half the width of a line.
const STROKE: f64 = 0.7;
/// How far behind the surface a line still shows. The mesh is about a pixel from the true surface.
const LINE_LIFT: f32 = 1.5;

pub(super) struct Canvas {
    /// In samples.
    size: [usize; 2],
    colours: Vec<Colour>,
    depths: Vec<f32>,
    cut: Option<Cut>,
    /// For each sample, the nearest point of the present part behind the cut, and whether that is seen from inside.
    nearest: HashMap<usize, (Vector3<f64>, bool)>,
}

/// With `y` down, a triangle that is counter-clockwise for the viewer has a negative area.
pub(super) fn faces_viewer([a, b, c]: &[Vector3<f64>; 3]) -> bool {
    (b - a).xy().perp(&(c - a).xy()) < 0.0
}

impl Canvas {
    pub(super) fn new(width: usize, height: usize, cut: Option<Cut>) -> Self {
        let count = width * height * SAMPLES * SAMPLES;
        Self {
            size: [width * SAMPLES, height * SAMPLES],
            colours: vec![PAPER; count],
            depths: vec![f32::NEG_INFINITY; count],
            cut,
            nearest: HashMap::new(),
        }
    }

    /// The number and place of each sample in a box.
    fn samples(&self, low: Vector2<f64>, high: Vector2<f64>) -> impl Iterator<Item = (usize, Vector2<f64>)> + use<> {
        let size = self.size;
        let index = |at: f64, axis: usize| ((at * SAMPLES as f64 - 0.5).ceil() as usize).min(size[axis]);
        let [columns, rows] = [0, 1].map(|axis| index(low[axis], axis)..index(high[axis], axis));
        let sample =
            move |x: usize, y: usize| (y * size[0] + x, Vector2::new(x as f64 + 0.5, y as f64 + 0.5) / SAMPLES as f64);
        rows.flat_map(move |y| columns.clone().map(move |x| sample(x, y)))
    }

    /// Draws a triangle as if it were so much further back. `shade` is given a point's share of each corner.
    pub(super) fn triangle(&mut self, corners: [Vector3<f64>; 3], behind: f64, shade: impl Fn(Vector3<f32>) -> Colour) {
        let is_front = faces_viewer(&corners);
        if !is_front && self.cut.is_none() {
            return;
        }
        let ([a, b, c], depths) = (corners.map(|corner| corner.xy()), Vector3::from(corners.map(|corner| corner.z)));
        for (sample, at) in self.samples(a.inf(&b).inf(&c), a.sup(&b).sup(&c)) {
            let areas = Vector3::new((b - at).perp(&(c - at)), (c - at).perp(&(a - at)), (a - at).perp(&(b - at)));
            let shares = areas / areas.sum();
            if !shares.iter().all(|&share| share >= 0.0) {
                continue;
            }
            let point = at.push(shares.dot(&depths));
            if let Some(cut) = self.cut {
                // A face in the plane itself counts as removed, and the cap takes its place.
                if cut.height(&point) > -1e-6 {
                    continue;
                }
                let nearest = self.nearest.entry(sample).or_insert((point, !is_front));
                if (point.z, is_front) > (nearest.0.z, !nearest.1) {
                    *nearest = (point, !is_front);
                }
            }
            let depth = (point.z - behind) as f32;
            if is_front && depth > self.depths[sample] {
                (self.depths[sample], self.colours[sample]) = (depth, shade(shares.cast()));
            }
        }
    }

    /// Ends a part, and closes it in the plane of the cut wherever its inside would show.
    pub(super) fn cap(&mut self, behind: f64, shade: impl Fn(Vector3<f64>) -> Colour) {
        let (Some(cut), nearest) = (self.cut, std::mem::take(&mut self.nearest)) else { return };
        let colour = shade(cut.normal);
        for (sample, (point, _)) in nearest.into_iter().filter(|(_, (_, is_inside))| *is_inside) {
            let depth = (point.z - cut.height(&point) / cut.normal.z - behind) as f32;
            if depth > self.depths[sample] {
                (self.depths[sample], self.colours[sample]) = (depth, colour);
            }
        }
    }

    /// Makes all that has been drawn pale and grey, and puts it behind all that will be.
    pub(super) fn fade(&mut self) {
        self.colours.iter_mut().for_each(|colour| *colour = Colour::repeat(colour.mean()).lerp(&PAPER, 0.55));
        self.depths.fill(f32::NEG_INFINITY);
    }

    /// Whether a point is in front of one of the samples around it. That holds on a surface, however steep.
    pub(super) fn shows(&self, point: &Vector3<f64>) -> bool {
        let reach = Vector2::repeat(1.0 / SAMPLES as f64);
        self.samples(point.xy() - reach, point.xy() + reach)
            .any(|(sample, _)| self.depths[sample] <= point.z as f32 + LINE_LIFT)
    }

    /// Draws the parts of a line that show.
    pub(super) fn line(&mut self, [start, end]: [Vector3<f64>; 2]) {
        let steps = ((end - start).xy().norm() * 2.0 * SAMPLES as f64).ceil().max(1.0);
        for step in 0..=steps as usize {
            let point = start.lerp(&end, step as f64 / steps);
            if self.shows(&point) {
                self.paint(point.xy(), STROKE, |offset| (offset.norm() <= STROKE).then_some(INK));
            }
        }
    }

    /// Paints over all that is within reach of a centre, wherever a function of the offset gives a colour.
    pub(super) fn paint(&mut self, centre: Vector2<f64>, reach: f64, colour: impl Fn(Vector2<f64>) -> Option<Colour>) {
        for (sample, at) in self.samples(centre.add_scalar(-reach), centre.add_scalar(reach)) {
            self.colours[sample] = colour(at - centre).unwrap_or(self.colours[sample]);
        }
    }

    /// The pixels in sRGB, row by row.
    pub(super) fn pixels(&self) -> Vec<[u8; 3]> {
        let encode =
            |light: f32| if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
        let pixel = |x: usize, y: usize| {
            let corner = Vector2::new(x as f64, y as f64);
            let sum: Colour =
                self.samples(corner, corner.add_scalar(1.0)).map(|(sample, _)| self.colours[sample].map(encode)).sum();
            sum.map(|level| (255.0 * level / (SAMPLES * SAMPLES) as f32).round() as u8).into()
        };
        let rows = (0..self.size[1] / SAMPLES).inspect(|_| checkpoint());
        rows.flat_map(|y| (0..self.size[0] / SAMPLES).map(move |x| pixel(x, y))).collect()
    }
}
