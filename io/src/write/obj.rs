//! Wavefront OBJ, with a material library for the colours.

use std::collections::BTreeSet;
use std::io::{self, Write};

use selvedge_kernel::meter::checkpoint;

use super::names::one_line;
use super::{Encoder, Item, Omission};

pub(super) struct Obj<W> {
    sink: W,
    library: String,
    colors: BTreeSet<Option<[u8; 3]>>,
    /// How many points and normals have been written.
    counts: [usize; 2],
}

impl<W: Write> Obj<W> {
    pub(super) fn new(mut sink: W, title: &str) -> io::Result<Self> {
        writeln!(sink, "# selvedge, in millimetres")?;
        Ok(Self { sink, library: one_line(&format!("{title}.mtl")), colors: BTreeSet::new(), counts: [0; 2] })
    }
}

fn material(color: Option<[u8; 3]>) -> String {
    color.map_or("plain".into(), |[red, green, blue]| format!("rgb_{red:02x}{green:02x}{blue:02x}"))
}

impl<W: Write> Encoder<W> for Obj<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let (mesh, out) = (item.placed_mesh()?, &mut Vec::new());
        if item.color.is_some() && self.colors.is_empty() {
            writeln!(out, "mtllib {}", self.library)?;
        }
        writeln!(out, "o {}", one_line(&item.name))?;
        // A material stays in force until the next.
        let has_material = item.color.is_some() || !self.colors.is_empty();
        if has_material {
            writeln!(out, "usemtl {}", material(item.color))?;
        }
        mesh.points.iter().inspect(|_| checkpoint()).try_for_each(|[x, y, z]| writeln!(out, "v {x:?} {y:?} {z:?}"))?;
        mesh.normals
            .iter()
            .inspect(|_| checkpoint())
            .try_for_each(|[x, y, z]| writeln!(out, "vn {x:?} {y:?} {z:?}"))?;
        for (points, normals) in mesh.triangles.iter().zip(&mesh.shading) {
            checkpoint();
            let [a, b, c] = points.map(|point| point as usize + self.counts[0] + 1);
            let [i, j, k] = normals.map(|normal| normal as usize + self.counts[1] + 1);
            writeln!(out, "f {a}//{i} {b}//{j} {c}//{k}")?;
        }
        self.colors.extend(has_material.then_some(item.color));
        self.counts = [self.counts[0] + mesh.points.len(), self.counts[1] + mesh.normals.len()];
        Ok(self.sink.write_all(out)?)
    }

    fn finish(self: Box<Self>) -> io::Result<(W, Option<String>)> {
        let entry = |&color: &Option<[u8; 3]>| {
            let [red, green, blue] = color.unwrap_or(super::item::PLAIN).map(|level| f32::from(level) / 255.0);
            format!("newmtl {}\nKd {red:?} {green:?} {blue:?}\n", material(color))
        };
        Ok((self.sink, (!self.colors.is_empty()).then(|| self.colors.iter().map(entry).collect())))
    }
}
