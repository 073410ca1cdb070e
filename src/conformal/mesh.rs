//! The mesh of a conformal model, and its file.

use std::io::{self, Write};
use std::path::Path;

use selvedge_brep::{Interface, SharedMesh};
use selvedge_io::{Staged, write_msh};

use super::Conformal;
use crate::error::{failure, invalid, unwritable};
use crate::{Error, Options, Result};

/// Gmsh's default for `Mesh.AngleToleranceFacetOverlap`, in degrees.
const SHARPEST_FOR_GMSH: f64 = 0.1;

/// The triangles of one face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshFace {
    /// Each triangle's points, counter-clockwise when seen from before it.
    pub triangles: Vec<[u32; 3]>,
    /// The body behind them.
    pub inner: usize,
    /// The body before them, if there is one.
    pub outer: Option<usize>,
}

/// Triangles that close about each body, and of which no two cross. Neighbours share their points and triangles.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ConformalMesh {
    /// The corners.
    pub points: Vec<[f64; 3]>,
    /// The faces.
    pub faces: Vec<MeshFace>,
    /// The part that each connected body is of. These rise.
    pub bodies: Vec<usize>,
    /// Which parts have vanished, and where a tetrahedral mesher may need a setting.
    pub warnings: Vec<String>,
}

impl Conformal {
    pub(crate) fn shared_mesh(&self, options: &Options) -> Result<(SharedMesh, Vec<String>)> {
        let (partition, mut warnings) = (&self.0.partition, Vec::new());
        let mesh = partition.mesh(options.detail, options.resolution).map_err(failure)?;
        for part in partition.owners().chunk_by(|a, b| a == b).map(|lumps| lumps[0]) {
            if mesh.owners.binary_search(&part).is_err() {
                warnings.push(format!("{} is thinner than the resolution, and has vanished", self.path(part)));
            }
        }
        if let Some((angle, [x, y, z])) = mesh.sharpest.filter(|(angle, _)| angle.to_degrees() <= SHARPEST_FOR_GMSH) {
            warnings.push(format!(
                "two faces meet at {:.1e} degrees near ({x:.4}, {y:.4}, {z:.4}): Gmsh needs Mesh.AngleToleranceFacetOverlap below that, unless a larger resolution joins them",
                angle.to_degrees()
            ));
        }
        if let Some([x, y, z]) = mesh.spared {
            warnings.push(format!("something below the resolution is kept, first near ({x:.4}, {y:.4}, {z:.4}): triangles would cross if it were collapsed"));
        }
        Ok((mesh, warnings))
    }

    fn path(&self, part: usize) -> String {
        self.0.assembly.part(part).path().into()
    }

    pub(crate) fn encode(&self, mesh: &SharedMesh, out: &mut impl Write) -> io::Result<()> {
        write_msh(mesh, |part| self.path(part), out)
    }

    /// One mesh for all parts.
    pub fn mesh(&self) -> Result<ConformalMesh> {
        self.mesh_with(&Options::new())
    }

    /// The same, as fine as the options' chord, angle and size ask, and with what is below their resolution collapsed.
    pub fn mesh_with(&self, options: &Options) -> Result<ConformalMesh> {
        let (SharedMesh { points, interfaces, owners, .. }, warnings) = options.run(|_| self.shared_mesh(options))?;
        let faces =
            interfaces.into_iter().map(|Interface { triangles, inner, outer }| MeshFace { triangles, inner, outer });
        Ok(ConformalMesh { points, faces: faces.collect(), bodies: owners, warnings })
    }

    fn filled_mesh(&self, options: &Options) -> Result<(SharedMesh, Vec<String>)> {
        let made = options.run(|_| self.shared_mesh(options))?;
        if made.0.owners.is_empty() { Err(invalid("there is nothing to write: every part is empty")) } else { Ok(made) }
    }

    /// Writes that mesh in Gmsh's format, and returns its warnings. An old file is replaced only by a complete one.
    pub fn write_msh(&self, path: impl AsRef<Path>, options: &Options) -> Result<Vec<String>> {
        let lost = |error: io::Error| unwritable(path.as_ref(), &error);
        let mut file = Staged::create(path.as_ref()).map_err(lost)?;
        let (mesh, warnings) = self.filled_mesh(options)?;
        self.encode(&mesh, &mut file).and_then(|()| file.commit()).map_err(lost)?;
        Ok(warnings)
    }

    pub(crate) fn msh_bytes(&self, options: &Options) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.encode(&self.filled_mesh(options)?.0, &mut bytes).map_err(|error| Error::Failed(error.to_string()))?;
        Ok(bytes)
    }
}
