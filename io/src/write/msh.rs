//! Gmsh's format 4.1, as text: a surface for each face, a volume for each body, and a physical group for each part.

use std::io::{self, Write};

use nalgebra::Vector3;
use selvedge_brep::SharedMesh;

use super::item::bounds;
use super::names::{Distinct, one_line};

/// The format allows 127 bytes, and a repeat needs some for its number.
const LONGEST_NAME: usize = 118;

/// The end of a path tells the most. Gmsh knows no escapes.
fn group_name(path: &str) -> String {
    let first = (path.len().saturating_sub(LONGEST_NAME)..).find(|&first| path.is_char_boundary(first));
    one_line(&path[first.unwrap_or(0)..]).replace('"', "'")
}

fn corners([low, high]: &[Vector3<f64>; 2]) -> String {
    format!("{:?} {:?} {:?} {:?} {:?} {:?}", low.x, low.y, low.z, high.x, high.y, high.z)
}

fn entities(mesh: &SharedMesh, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "$Entities\n0 0 {} {}", mesh.interfaces.len(), mesh.owners.len())?;
    let mut bodies = vec![(Vec::new(), Vec::new()); mesh.owners.len()];
    for (face, tag) in mesh.interfaces.iter().zip(1i64..) {
        let ends = bounds(face.triangles.iter().flatten().map(|&corner| mesh.points[corner as usize].into()));
        writeln!(out, "{tag} {} 0 0", corners(&ends))?;
        for (body, tag) in [(face.inner, tag)].into_iter().chain(face.outer.map(|body| (body, -tag))) {
            bodies[body].0.extend(ends);
            bodies[body].1.push(tag.to_string());
        }
    }
    for (index, ((ends, faces), part)) in bodies.into_iter().zip(&mesh.owners).enumerate() {
        writeln!(out, "{} {} 1 {} {} {}", index + 1, corners(&bounds(ends)), part + 1, faces.len(), faces.join(" "))?;
    }
    writeln!(out, "$EndEntities")
}

/// Each belongs to the first face that has it.
fn nodes(mesh: &SharedMesh, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "$Nodes\n{} {count} 1 {count}", mesh.interfaces.len(), count = mesh.points.len())?;
    let mut is_written = vec![false; mesh.points.len()];
    for (face, tag) in mesh.interfaces.iter().zip(1..) {
        let corners = face.triangles.iter().flatten().map(|&corner| corner as usize);
        let own = Vec::from_iter(corners.filter(|&corner| !std::mem::replace(&mut is_written[corner], true)));
        writeln!(out, "2 {tag} 0 {}", own.len())?;
        own.iter().try_for_each(|node| writeln!(out, "{}", node + 1))?;
        own.iter().map(|&node| mesh.points[node]).try_for_each(|[x, y, z]| writeln!(out, "{x:?} {y:?} {z:?}"))?;
    }
    writeln!(out, "$EndNodes")
}

fn elements(mesh: &SharedMesh, out: &mut impl Write) -> io::Result<()> {
    let (count, mut tags) = (mesh.interfaces.iter().map(|face| face.triangles.len()).sum::<usize>(), 1usize..);
    writeln!(out, "$Elements\n{} {count} 1 {count}", mesh.interfaces.len())?;
    for (face, tag) in mesh.interfaces.iter().zip(1..) {
        writeln!(out, "2 {tag} 2 {}", face.triangles.len())?;
        for ([a, b, c], tag) in face.triangles.iter().zip(&mut tags) {
            writeln!(out, "{tag} {} {} {}", a + 1, b + 1, c + 1)?;
        }
    }
    writeln!(out, "$EndElements")
}

/// Writes a mesh. A part's group has the number after the part's own, and the name that `path` gives.
pub fn write_msh(mesh: &SharedMesh, path: impl Fn(usize) -> String, out: &mut impl Write) -> io::Result<()> {
    let (mut parts, mut names) = (mesh.owners.clone(), Distinct::default());
    parts.dedup();
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}", parts.len())?;
    for part in parts {
        writeln!(out, "3 {} \"{}\"", part + 1, names.take(&group_name(&path(part))))?;
    }
    writeln!(out, "$EndPhysicalNames")?;
    entities(mesh, out)?;
    nodes(mesh, out)?;
    elements(mesh, out)
}
