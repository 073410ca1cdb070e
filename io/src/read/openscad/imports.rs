//! The files that a design names. Meshes are read here, and drawings go through `openscad`, which makes polygons of them.

use std::path::PathBuf;
use std::sync::Arc;

use selvedge_model::csg::{Outline, Primitive, Vector};
use selvedge_model::{Graph, quoted};

use super::arguments::{Flaw, Read};
use super::syntax::Call;
use super::{program, surface};
use crate::read::number::Number;
use crate::read::{Reading, Source, mesh, read_file, text};

/// Whether an import is a plane figure.
pub(super) fn is_drawing(call: &Call) -> bool {
    has_extension(call, &["dxf", "svg"])
}

fn has_extension(call: &Call, wanted: &[&str]) -> bool {
    call.text("file")
        .rsplit_once('.')
        .is_some_and(|(_, own)| wanted.iter().any(|wanted| own.eq_ignore_ascii_case(wanted)))
}

/// Where a node's file is. As in OpenSCAD, a node whose file is missing is empty.
fn locate(call: &Call, source: &Source) -> Read<PathBuf> {
    let name = call.text("file");
    let folder = source
        .folder
        .ok_or_else(|| Flaw::Broken(format!("a model in memory cannot read {}; open it by its path", quoted(name))))?;
    Some(folder.join(name))
        .filter(|path| path.is_file())
        .ok_or_else(|| Flaw::Empty(format!("there is no file {}", quoted(name))))
}

/// What OpenSCAD makes of one import. The call is written anew from its values.
fn exported(call: &Call, source: &Source, extension: &str) -> Read<Vec<u8>> {
    let broken = |cause: &dyn ToString| Flaw::Broken(format!("{}: {}", quoted(call.text("file")), cause.to_string()));
    let path = std::path::absolute(locate(call, source)?).map_err(|error| broken(&error))?;
    let string = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"));
    let mut arguments =
        vec![format!("file = {}", string(&path.to_string_lossy())), format!("center = {}", call.flag("center"))];
    arguments.extend(
        ["layer", "id"]
            .iter()
            .filter(|name| !call.text(name).is_empty())
            .map(|name| format!("{name} = {}", string(call.text(name)))),
    );
    arguments.extend(
        ["scale", "dpi", "$fn", "$fa", "$fs"].iter().filter_map(|name| Some(format!("{name} = {}", call.rough(name)?))),
    );
    if let Some(origin) = call.get("origin") {
        let origin = origin.vector("origin")?.to_f64();
        arguments.push(format!("origin = [{}, {}]", origin.x, origin.y));
    }
    let folder = tempfile::tempdir().map_err(|error| broken(&error))?;
    let design = folder.path().join("import.scad");
    std::fs::write(&design, format!("import({});", arguments.join(", "))).map_err(|error| broken(&error))?;
    match program::export(&design, &[], extension).map_err(|cause| broken(&cause))? {
        (bytes, warnings) if bytes.is_empty() => Err(Flaw::Empty(
            warnings.first().map_or("OpenSCAD finds nothing in it".into(), |said| format!("OpenSCAD says: {said}")),
        )),
        (bytes, _) => Ok(bytes),
    }
}

/// The polygons of a DXF or SVG file.
pub(super) fn drawing(call: &Call, source: &Source) -> Read<Outline> {
    let bytes = exported(call, source, "svg")?;
    let picture = text::decode(&bytes);
    let corner = |word: &str| {
        let [x, y] = <[_; 2]>::from(word.split_once(',')?).map(|number| Some(Number::parse(number).ok()?.exact()));
        Some(Vector::new(x?, -y?, 0))
    };
    let paths = picture.split("<path d=\"").skip(1).filter_map(|rest| rest.split('"').next());
    Ok(Outline::of_polygons(
        paths.flat_map(|path| path.split('z')).map(|polygon| polygon.split_whitespace().filter_map(corner)),
    ))
}

/// The objects of a mesh file. Its unit is ignored, as OpenSCAD ignores it.
pub(super) fn mesh(call: &Call, source: &Source) -> Read<Arc<Graph>> {
    let (reading, path) = (Reading { unit: Some(1.into()), ..Reading::default() }, locate(call, source)?);
    let bytes =
        if has_extension(call, &["amf", "nef3"]) { Ok(exported(call, source, "off")?) } else { read_file(&path) };
    let graph = reading.load(&path.display().to_string(), bytes, Some(&path), &[mesh::READER]);
    graph.map(Arc::new).map_err(|error| Flaw::Broken(error.to_string()))
}

pub(super) fn heights(call: &Call, source: &Source) -> Read<Primitive> {
    let bytes = read_file(&locate(call, source)?).map_err(|error| error.to_string());
    let mesh = bytes.and_then(|bytes| surface::mesh(&bytes, call.flag("center"), call.flag("invert")));
    mesh.map_err(|cause| Flaw::Broken(format!("{}: {cause}", quoted(call.text("file")))))?
        .ok_or_else(|| Flaw::Empty("it has fewer than two rows or columns".into()))
}
