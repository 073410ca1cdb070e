//! The solids that are made of samples: ebm, vol and dsp.

use std::borrow::Cow;
use std::sync::Arc;

use selvedge_construct::{terrain, voxels};
use selvedge_model::csg::{Affine, Primitive, Vector};
use selvedge_model::graph::{Context, Fault, Placed, Template};
use selvedge_model::{Placement, quoted};

use super::tolerance::require;
use super::values::Values;
use crate::read::brlcad::beside::{DISPLACED, Found};
use crate::read::brlcad::matrix::Matrix;
use crate::read::brlcad::samples::{Cut, Grid, Sampled};
use crate::read::limits;

/// Where the samples are.
#[derive(Debug)]
pub enum Data {
    /// In an object with values of the right type.
    Object(Arc<[u8]>),
    File(Found),
    /// Nowhere, as the text says.
    Missing(String),
}

#[derive(Debug)]
pub struct Samples {
    pub solid: Box<Sampled>,
    pub data: Data,
}

fn unreadable(cause: String) -> Fault {
    Fault::Unreadable { cause, cuts_nothing: false }
}

impl Template for Samples {
    fn kind(&self) -> &str {
        self.solid.grid.name()
    }

    fn place(&self, placement: &Placement, context: &Context) -> Result<Placed, Fault> {
        let placement = placement.affine.after(&self.frame()?).into();
        let difference = matches!(self.data, Data::File(Found { is_displaced: true, .. })).then_some(DISPLACED);
        Ok(Placed { primitive: context.once(|| self.mesh())?, placement, difference })
    }
}

impl Samples {
    /// The map from the grid's whole numbers to the solid's coordinates.
    fn frame(&self) -> Result<Affine, Fault> {
        let cell = match &self.solid.grid {
            Grid::Bitmap { height } => Vector::new(1, 1, height.exact()),
            Grid::Voxels { cell, .. } => Values::new(cell, None).triple(),
            Grid::Heights(_) => Vector::new(1, 1, 1),
        };
        require(cell.0.iter().all(|side| side.is_positive()), "its cells have no volume")?;
        let matrix = Matrix::unless_identity(self.solid.matrix.clone()).map_err(unreadable)?;
        let own = matrix.map_or(Ok(Placement::identity()), |matrix| matrix.placement());
        Ok(own.map_err(|cause| Fault::Invalid(format!("its matrix {cause}")))?.affine.after(&Affine::scaling(&cell)))
    }

    /// At least as many bytes as there are samples for. Only a file of single bytes may have more.
    fn bytes(&self) -> Result<Cow<'_, [u8]>, Fault> {
        let Sampled { grid, size: [width, rows], source, is_v4, .. } = &*self.solid;
        let (bytes, what) = match &self.data {
            Data::Object(bytes) => (Cow::from(&bytes[..]), "object"),
            Data::File(found) => (found.read().map_err(unreadable)?.into(), "file"),
            Data::Missing(cause) => return Err(Fault::Unreadable { cause: cause.clone(), cuts_nothing: *is_v4 }),
        };
        let each = match grid {
            Grid::Bitmap { .. } => 1,
            Grid::Voxels { layers, .. } => *layers,
            Grid::Heights(_) => 2,
        };
        let (count, wanted) = (bytes.len() as u128, [*width, *rows, each].iter().map(|&n| n as u128).product::<u128>());
        require(wanted > 0, "it has no samples")?;
        if count == wanted || (count > wanted && what == "file" && !matches!(grid, Grid::Heights(_))) {
            return Ok(bytes);
        }
        Err(unreadable(format!("its {what} {} has {count} bytes instead of {wanted}", quoted(source))))
    }

    fn mesh(&self) -> Result<Primitive, Fault> {
        let (bytes, size @ [width, rows]) = (self.bytes()?, self.solid.size);
        let sample = |[x, y, z]: [usize; 3]| usize::from(bytes[(z * rows + y) * width + x]);
        let height = |[x, y]: [usize; 2]| usize::from(u16::from_be_bytes(bytes.as_chunks().0[y * width + x]));
        let mesh = match &self.solid.grid {
            Grid::Bitmap { .. } => voxels([width, rows, 1], |at| sample(at) != 0, limits::FACES),
            Grid::Voxels { layers, full, .. } => {
                voxels([width, rows, *layers], |at| full.contains(&sample(at)), limits::FACES)
            }
            Grid::Heights(cut) => terrain(size, height, |cell| rises(*cut, cell, size, height), limits::FACES),
        };
        match mesh {
            Some(Primitive::OrientedMesh { triangles, .. }) if triangles.is_empty() => {
                Ok(Primitive::Several(Vec::new()))
            }
            Some(mesh) => Ok(mesh),
            None => Err(unreadable(format!("its surface is past the limit of {} triangles", limits::FACES))),
        }
    }
}

/// Whether a cell of a dsp is cut from its least corner to its greatest. An adaptive cut takes the diagonal along which
/// the heights bend less, with one more sample beyond each end, and the other one in a tie.
fn rises(cut: Cut, [x, y]: [usize; 2], [width, rows]: [usize; 2], height: impl Fn([usize; 2]) -> usize) -> bool {
    let around = |at: usize, count: usize| [at.saturating_sub(1), at, at + 1, (at + 2).min(count - 1)];
    let (columns, lines) = (around(x, width), around(y, rows));
    let bend = |columns: [usize; 4]| {
        let [a, b, c, d] = std::array::from_fn(|i| height([columns[i], lines[i]]));
        (a + c).abs_diff(2 * b) + (b + d).abs_diff(2 * c)
    };
    match cut {
        Cut::Rising => true,
        Cut::Falling => false,
        Cut::Adaptive => bend(columns) < bend([3, 2, 1, 0].map(|i| columns[i])),
    }
}
