//! Runs the user's `openscad`, with its arguments as they are and no shell.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use selvedge_model::Error;

use crate::read::{Source, read_file, text};

const PLACES: [&str; 3] =
    ["openscad", "/Applications/OpenSCAD.app/Contents/MacOS/OpenSCAD", r"C:\Program Files\OpenSCAD\openscad.com"];

const MISSING: &str = "that needs the openscad program, which was not found. Install it with `apt install openscad`, \
    `brew install --cask openscad` or from openscad.org, or set OPENSCAD to its path";

/// What OpenSCAD makes of a design in the format that has this extension, and its warnings.
pub(super) fn export(design: &Path, definitions: &[String], extension: &str) -> Result<(Vec<u8>, Vec<String>), String> {
    let folder = tempfile::tempdir().map_err(|error| format!("there is no room for what OpenSCAD writes: {error}"))?;
    let output = folder.path().join("flat").with_extension(extension);
    // An absolute path cannot be taken for an option.
    let design = std::path::absolute(design).map_err(|error| error.to_string())?;
    let run = |program: OsString| {
        let mut command = Command::new(program);
        command.arg("-o").arg(&output).args(definitions.iter().flat_map(|definition| ["-D", definition])).arg(&design);
        Some(command.stdin(Stdio::null()).output())
            .filter(|run| !run.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound))
    };
    let programs =
        std::env::var_os("OPENSCAD").map_or_else(|| PLACES.map(OsString::from).into(), |chosen| vec![chosen]);
    let run = programs
        .into_iter()
        .find_map(run)
        .ok_or(MISSING)?
        .map_err(|error| format!("OpenSCAD cannot be started: {error}"))?;
    let said = text::decode(&run.stderr);
    let lines = |starts: &[&str]| {
        Vec::from_iter(said.lines().filter(|line| starts.iter().any(|start| line.starts_with(start))))
    };
    if let Some(error) = lines(&["ERROR:"]).first() {
        return Err(format!("OpenSCAD says: {error}"));
    } else if said.contains("Current top level object is empty") || said.contains("Current top level object is not a") {
        return Ok((Vec::new(), lines(&["WARNING:"]).into_iter().map(String::from).collect()));
    } else if !run.status.success() {
        return Err(format!(
            "OpenSCAD failed with {}: {}",
            run.status,
            said.trim().lines().last().unwrap_or("it says nothing")
        ));
    }
    let bytes = read_file(&output).map_err(|error| format!("what OpenSCAD wrote cannot be read: {error}"))?;
    Ok((bytes, lines(&["WARNING:", "DEPRECATED:"]).into_iter().map(String::from).collect()))
}

/// The `.csg` text of a `.scad` file, and OpenSCAD's warnings about it.
pub(super) fn flatten(source: &Source) -> Result<(String, Vec<String>), Error> {
    let path = source.path.ok_or_else(|| source.unreadable("OpenSCAD has to flatten it, so open it by its path"))?;
    let flat = export(path, &source.reading.definitions, "csg").map_err(|cause| match &*cause {
        MISSING => format!("it has to be flattened, and {MISSING}; a .csg file that was exported elsewhere needs none"),
        _ => cause,
    });
    let (bytes, warnings) = flat.map_err(|cause| source.unreadable(cause))?;
    Ok((
        text::decode(&bytes).into(),
        warnings.iter().map(|warning| format!("{}: OpenSCAD says: {warning}", source.file)).collect(),
    ))
}
