//! Binary STL. The format has no indices, so a mesh is watertight only if it still is after rounding to singles.

use std::collections::HashMap;
use std::io::{self, Seek, SeekFrom, Write};

use nalgebra::Vector3;

use crate::Error;

const HEADER: &[u8] = b"selvedge binary STL, in millimetres";
const HEADER_BYTES: usize = 80;
const FACET_BYTES: usize = 50;

/// The encoded triangles of one closed mesh.
#[derive(Debug)]
pub struct StlFacets(Vec<u8>);

impl StlFacets {
    /// Rounds the points, welds those that become equal and drops the triangles that collapse.
    ///
    /// Fails unless each directed edge is then used as often as its reverse.
    pub fn new(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        // Adding zero turns -0 into 0, so that equal points have equal bytes.
        let rounded: Vec<[f32; 3]> = points.iter().map(|point| point.map(|x| x as f32 + 0.0)).collect();
        if !rounded.as_flattened().iter().all(|x| x.is_finite()) {
            return Err(Error::Mesh("a coordinate is too large for single precision".into()));
        }
        let mut first = HashMap::with_capacity(rounded.len());
        let weld = |(index, point): (u32, &[f32; 3])| *first.entry(point.map(f32::to_bits)).or_insert(index);
        let welded: Vec<u32> = (0..).zip(&rounded).map(weld).collect();
        let mut bytes = Vec::with_capacity(triangles.len() * FACET_BYTES);
        let (mut rising, mut falling) = (Vec::new(), Vec::new());
        for triangle in triangles {
            let [Some(&a), Some(&b), Some(&c)] = triangle.map(|index| welded.get(index as usize)) else {
                return Err(Error::Mesh("a triangle uses a point that is not there".into()));
            };
            if a != b && b != c && c != a {
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    if from < to { rising.push((from, to)) } else { falling.push((to, from)) }
                }
                encode([a, b, c].map(|index| rounded[index as usize]), &mut bytes);
            }
        }
        rising.sort_unstable();
        falling.sort_unstable();
        if rising == falling { Ok(Self(bytes)) } else { Err(Error::Mesh("its edges do not pair up".into())) }
    }

    /// The number of triangles.
    pub fn len(&self) -> usize {
        self.0.len() / FACET_BYTES
    }

    /// Whether no triangle is left.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn encode(corners: [[f32; 3]; 3], bytes: &mut Vec<u8>) {
    let [a, b, c] = corners.map(|corner| Vector3::from(corner).cast::<f64>());
    let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default();
    let numbers = normal.iter().map(|&x| x as f32 + 0.0).chain(corners.into_iter().flatten());
    bytes.extend(numbers.flat_map(f32::to_le_bytes).chain([0, 0]));
}

/// Writes meshes one after another as one file, without holding them.
pub struct StlWriter<W> {
    sink: W,
    count: u32,
}

impl<W: Write + Seek> StlWriter<W> {
    /// Writes the header to a sink that is at its start.
    pub fn new(mut sink: W) -> io::Result<Self> {
        let mut header = [0; HEADER_BYTES + 4];
        header[..HEADER.len()].copy_from_slice(HEADER);
        sink.write_all(&header).map(|()| Self { sink, count: 0 })
    }

    /// Adds a mesh.
    pub fn append(&mut self, facets: &StlFacets) -> io::Result<()> {
        let count = u32::try_from(facets.len()).ok().and_then(|more| self.count.checked_add(more));
        self.count = count.ok_or_else(|| io::Error::other("STL cannot hold so many triangles"))?;
        self.sink.write_all(&facets.0)
    }

    /// Fills in the number of triangles, and gives the sink back.
    pub fn finish(mut self) -> io::Result<W> {
        self.sink.seek(SeekFrom::Start(HEADER_BYTES as u64))?;
        self.sink.write_all(&self.count.to_le_bytes()).map(|()| self.sink)
    }
}
