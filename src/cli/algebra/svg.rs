//! An arrangement as an SVG picture: a tint for each face, a colour for each curve, and a dot for each vertex.

use std::fmt::{self, Display};

use selvedge_kernel::curves::Diagram;

/// The longer side, in pixels.
const SIZE: f64 = 800.0;
/// Hues this many degrees apart do not repeat.
const GOLDEN_ANGLE: usize = 137;

pub struct Picture {
    pub diagram: Diagram,
    pub sides: [[f64; 2]; 2],
}

impl Display for Picture {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lengths = self.sides.map(|[low, high]| high - low);
        // Both axes have one scale, unless that would leave a sliver.
        let [width, height] = lengths.map(|length| (SIZE * length / lengths[0].max(lengths[1])).max(SIZE / 8.0));
        let place = |point: &[f64]| {
            [(point[0] - self.sides[0][0]) / lengths[0] * width, (self.sides[1][1] - point[1]) / lengths[1] * height]
        };
        let path = |points: &Vec<Vec<f64>>| {
            points
                .iter()
                .map(|point| place(point))
                .fold("M".to_owned(), |path, [x, y]| path + &format!(" {x:.2} {y:.2}"))
        };
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.2} {height:.2}">"#
        )?;
        for (index, face) in self.diagram.faces.iter().enumerate() {
            let outline = face.iter().map(path).collect::<Vec<_>>().join(" ");
            writeln!(
                out,
                r#"<path class="face" fill="hsl({}, 55%, 90%)" d="{outline}"/>"#,
                index * GOLDEN_ANGLE % 360
            )?;
        }
        for edge in &self.diagram.edges {
            let (hue, line) = ((220 + edge.curves[0] * GOLDEN_ANGLE) % 360, path(&edge.points));
            writeln!(
                out,
                r#"<path class="edge" fill="none" stroke="hsl({hue}, 70%, 35%)" stroke-width="2" d="{line}"/>"#
            )?;
        }
        for [x, y] in self.diagram.vertices.iter().map(|vertex| place(vertex)) {
            writeln!(out, r#"<circle class="vertex" cx="{x:.2}" cy="{y:.2}" r="3.5"/>"#)?;
        }
        writeln!(out, "</svg>")
    }
}
