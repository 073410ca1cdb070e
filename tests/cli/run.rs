//! Starts the binary in a scratch folder with a model on its standard input, and reads what it prints.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// A brick of 2 by 3 by 4, a rod of radius 1/2 that runs through it along z, and a region of each and of both.
pub const STOCK: &str = "title {Stock}
put brick arb8 V1 {0 0 0} V2 {2 0 0} V3 {2 3 0} V4 {0 3 0} V5 {0 0 4} V6 {2 0 4} V7 {2 3 4} V8 {0 3 4}
put rod tgc V {1 1.5 0} H {0 0 4} A {.5 0 0} B {0 .5 0} C {.5 0 0} D {0 .5 0}
put brick.r comb region yes tree {l brick}
put rod.r comb region yes tree {l rod}
put bored.r comb region yes tree {- {l brick} {l rod}}
";

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn parts(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn column(&self, field: &str) -> Vec<Value> {
        self.parts().iter().map(|part| part[field].clone()).collect()
    }
}

pub fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_selvedge"));
    command.current_dir(folder).args(arguments.split(' '));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn finish(mut child: Child, model: &str) -> Run {
    // Bad usage ends the process before it reads.
    let _ = child.stdin.take().unwrap().write_all(model.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code(), stdout, stderr }
}

/// Runs a command on the stock and `more` objects.
pub fn run_in(folder: &Path, more: &str, arguments: &str) -> Run {
    finish(start(folder, arguments), &format!("{STOCK}{more}"))
}

pub fn run(more: &str, arguments: &str) -> Run {
    run_in(tempfile::tempdir().unwrap().path(), more, arguments)
}

#[track_caller]
pub fn assert_close(value: &Value, expected: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{value} is not {expected}");
}

/// The volume that the triangles of a binary STL file enclose: negative if they face inward.
pub fn stl_volume(path: &Path) -> f64 {
    let bytes = std::fs::read(path).unwrap();
    assert_eq!(bytes.len(), 84 + 50 * u32::from_le_bytes(bytes[80..84].try_into().unwrap()) as usize);
    let cone = |facet: &[u8]| {
        let numbers = facet[12..48].as_chunks().0.iter().map(|&word| f64::from(f32::from_le_bytes(word)));
        nalgebra::Matrix3::from_iterator(numbers).determinant() / 6.0
    };
    bytes[84..].chunks(50).map(cone).sum()
}

/// Runs `mass` on the first of some files, each with its name and text.
pub fn weigh(files: &[(&str, &str)], options: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    finish(start(folder.path(), format!("mass {} {options}", files[0].0).trim()), "")
}

impl Run {
    /// The line with this name. The total's is empty.
    #[track_caller]
    pub fn named(&self, name: &str) -> Value {
        let found = self.parts().into_iter().find(|part| part["name"].as_str().unwrap_or_default() == name);
        found.unwrap_or_else(|| panic!("{name} is missing from {}{}", self.stdout, self.stderr))
    }

    /// Compares the volume and the centroid of a line with those expected.
    #[track_caller]
    pub fn assert_has(&self, name: &str, volume: f64, centroid: Option<[f64; 3]>) {
        let part = self.named(name);
        assert_eq!(part["status"], "ok", "{part}");
        assert_close(&part["volume"], volume);
        for (axis, expected) in centroid.into_iter().flatten().enumerate() {
            assert_close(&part["centroid"][axis], expected);
        }
    }
}
