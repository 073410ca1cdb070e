//! STL. The format has no indices, so a mesh is watertight only if it still is after rounding to singles.

use std::collections::HashMap;
use std::io::{self, Seek, SeekFrom, Write};

use nalgebra::Vector3;
use selvedge_kernel::meter::checkpoint;

use super::names::one_line;
use super::{Encoder, Item, Omission};

const HEADER: &[u8] = b"selvedge binary STL, in millimetres";
const HEADER_BYTES: usize = 80;

/// The normal and the corners.
type Facet = [[f32; 3]; 4];

/// Rounds the points, welds those that become equal and drops the triangles that collapse.
///
/// Fails unless each directed edge is then used as often as its reverse.
fn facets(item: &Item) -> Result<Vec<Facet>, Omission> {
    let mesh = item.placed_mesh()?;
    // Adding zero turns -0 into 0, so that equal points have equal bytes.
    let rounded: Vec<[f32; 3]> = mesh.points.iter().map(|point| point.map(|x| x as f32 + 0.0)).collect();
    if !rounded.as_flattened().iter().all(|x| x.is_finite()) {
        return Err(Omission::Unfit("a coordinate is too large for single precision"));
    }
    let mut first = HashMap::with_capacity(rounded.len());
    let weld = |(index, point): (u32, &[f32; 3])| *first.entry(point.map(f32::to_bits)).or_insert(index);
    let welded: Vec<u32> = (0..).zip(&rounded).map(weld).collect();
    let (mut facets, mut rising, mut falling) = (Vec::new(), Vec::new(), Vec::new());
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|index| welded[index as usize])) {
        checkpoint();
        if a != b && b != c && c != a {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if from < to { rising.push((from, to)) } else { falling.push((to, from)) }
            }
            facets.push(facet([a, b, c].map(|index| rounded[index as usize])));
        }
    }
    rising.sort_unstable();
    falling.sort_unstable();
    match rising == falling {
        true if facets.is_empty() => Err(Omission::Vanishes("the single precision of STL")),
        true => Ok(facets),
        false => Err(Omission::Unfit("the edges of its mesh do not pair up")),
    }
}

fn facet(corners: [[f32; 3]; 3]) -> Facet {
    let [a, b, c] = corners.map(|corner| Vector3::from(corner).cast::<f64>());
    let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
    [normal.map(|x| x as f32 + 0.0).into(), corners[0], corners[1], corners[2]]
}

pub(super) struct Binary<W> {
    sink: W,
    count: u32,
}

impl<W: Write> Binary<W> {
    pub(super) fn new(mut sink: W) -> io::Result<Self> {
        let mut header = [0; HEADER_BYTES + 4];
        header[..HEADER.len()].copy_from_slice(HEADER);
        sink.write_all(&header).map(|()| Self { sink, count: 0 })
    }
}

impl<W: Write + Seek> Encoder<W> for Binary<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let facets = facets(item)?;
        let count = u32::try_from(facets.len()).ok().and_then(|more| self.count.checked_add(more));
        self.count = count.ok_or(Omission::Unfit("STL cannot hold so many triangles"))?;
        let bytes = facets.iter().flat_map(|facet| facet.iter().flatten().flat_map(|x| x.to_le_bytes()).chain([0, 0]));
        Ok(self.sink.write_all(&bytes.collect::<Vec<_>>())?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        self.sink.seek(SeekFrom::Start(HEADER_BYTES as u64))?;
        self.sink.write_all(&self.count.to_le_bytes()).map(|()| (self.sink, None))
    }
}

/// Has a named solid for each part.
pub(super) struct Text<W>(pub(super) W);

impl<W: Write> Encoder<W> for Text<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let (facets, name) = (facets(item)?, one_line(&item.name));
        let mut text = Vec::new();
        writeln!(text, "solid {name}")?;
        for [[x, y, z], corners @ ..] in facets {
            checkpoint();
            writeln!(text, "facet normal {x:e} {y:e} {z:e}\nouter loop")?;
            corners.iter().try_for_each(|[x, y, z]| writeln!(text, "vertex {x:e} {y:e} {z:e}"))?;
            writeln!(text, "endloop\nendfacet")?;
        }
        writeln!(text, "endsolid {name}")?;
        Ok(self.0.write_all(&text)?)
    }

    fn finish(self: Box<Self>) -> io::Result<(W, Option<String>)> {
        Ok((self.0, None))
    }
}
