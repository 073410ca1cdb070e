//! A solid that is a whole tree of this database or of another.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use selvedge_kernel::meter::checkpoint;
use selvedge_model::graph::{Lowered, Recipe};
use selvedge_model::{Error, Graph, Problem, Warning, lower_objects, parallel, quoted};

use super::beside::{self, DISPLACED, Found};
use crate::read::limits;

/// Gives nothing for a file of another format.
pub type Read = fn(&Input) -> Option<Result<Graph, Error>>;

/// A database that is to be read.
pub struct Input<'a> {
    /// Its name in messages.
    pub file: &'a str,
    pub bytes: &'a [u8],
    pub folder: Option<&'a Path>,
    /// How many submodels have led to it.
    pub depth: usize,
    /// Reads those that it leads to.
    pub read: Read,
}

#[derive(Debug)]
enum Content {
    /// A graph cannot hold itself, so the database is read once more.
    Same {
        file: String,
        bytes: Vec<u8>,
        folder: Option<PathBuf>,
    },
    Other(Result<Found, String>),
}

/// A database that is read when a part first needs it.
#[derive(Debug)]
struct Library {
    content: Content,
    depth: usize,
    read: Read,
    graph: OnceLock<Result<Arc<Graph>, String>>,
}

impl Library {
    fn open(&self) -> Result<Arc<Graph>, String> {
        let Self { depth, read, .. } = *self;
        if depth > limits::SUBMODELS {
            return Err(format!("it contains itself, or submodels are nested past the limit of {}", limits::SUBMODELS));
        }
        let graph = |file: &str, bytes: &[u8], folder: Option<&Path>| {
            let graph = read(&Input { file, bytes, folder, depth, read });
            let graph = graph.ok_or_else(|| format!("its file {} is no BRL-CAD database", quoted(file)))?;
            graph.map(Arc::new).map_err(|error| error.to_string())
        };
        match &self.content {
            Content::Same { file, bytes, folder } => graph(file, bytes, folder.as_deref()),
            Content::Other(found) => {
                let found = found.as_ref()?;
                graph(&found.path.to_string_lossy(), &found.read()?, found.path.parent())
            }
        }
    }
}

/// The databases that the submodels of one name.
pub struct Libraries<'a> {
    input: &'a Input<'a>,
    known: HashMap<String, Arc<Library>>,
}

impl<'a> Libraries<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        Self { input, known: HashMap::new() }
    }

    /// The object `top` of a file, or of this database if the file's name is empty. Problems are told at `own`.
    pub fn submodel(&mut self, name: String, top: String, own: Problem) -> Submodel {
        let &Input { file, bytes, folder, depth, read } = self.input;
        let library = self.known.entry(name).or_insert_with_key(|name| {
            let content = match name.is_empty() {
                true => Content::Same { file: file.into(), bytes: bytes.into(), folder: folder.map(Into::into) },
                false => Content::Other(beside::find(name, folder)),
            };
            Library { content, depth: depth + 1, read, graph: OnceLock::new() }.into()
        });
        Submodel { library: library.clone(), top, own }
    }
}

#[derive(Debug)]
pub struct Submodel {
    library: Arc<Library>,
    top: String,
    own: Problem,
}

impl Recipe for Submodel {
    fn kind(&self) -> &str {
        "submodel"
    }

    fn lower(&self, tolerance: f64, air: bool) -> Result<Lowered, Error> {
        checkpoint();
        let problem = |cause: String| Problem { cause, ..self.own.clone() };
        let graph = parallel::once(&self.library.graph, || self.library.open());
        let lowered = lower_objects(&graph.clone().map_err(problem)?, vec![self.top.clone()], tolerance, air);
        let mut lowered = lowered.map_err(|error| match error {
            Error::Object(inner) => inner,
            error => problem(error.to_string()),
        })?;
        if matches!(self.library.content, Content::Other(Ok(Found { is_displaced: true, .. }))) {
            lowered.warnings.push(Warning::new(problem(DISPLACED.into()).to_string(), false));
        }
        Ok(lowered)
    }
}
