//! A database in memory: named objects with their numbers as stored, the same for every encoding.

mod attributes;
mod combination;
mod listing;
mod solid;

use std::collections::HashMap;
use std::sync::Arc;

pub use attributes::Identity;
pub(crate) use attributes::{Attributes, ColorRange};
pub(crate) use combination::{Combination, Matrix, Member, Token};
pub use listing::Entry;
pub(crate) use solid::{Curve, Kind, Sketch, Solid};

use crate::{Error, Place, Problem, limits};

/// What an object is.
#[derive(Debug)]
pub(crate) enum Body {
    Combination(Combination),
    Solid(Solid),
    Sketch(Sketch),
    /// Geometry of this kind, which encloses no volume.
    Hollow(&'static str),
    /// A solid that is out of scope. `data` tells where its samples are, if that is known.
    Unsupported {
        kind: String,
        data: Option<Samples>,
    },
    /// An object that could not be read, and why.
    Corrupt(String),
}

/// Where a height field or a voxel solid keeps its samples.
#[derive(Debug)]
pub(crate) enum Samples {
    Object(String),
    File(String),
    /// A file that was looked for and is not there.
    MissingFile(String),
}

impl Body {
    /// The body of a kind whose numbers are never read.
    pub fn unread(kind: &str) -> Self {
        const HOLLOW: [&str; 7] = ["grip", "joint", "constraint", "annot", "datum", "script", "material"];
        match HOLLOW.iter().find(|&&hollow| hollow == kind) {
            Some(hollow) => Self::Hollow(hollow),
            None => Self::Unsupported { kind: kind.into(), data: None },
        }
    }
}

#[derive(Debug)]
pub(crate) struct Object {
    pub name: Arc<str>,
    pub place: Place,
    pub hidden: bool,
    pub attributes: Attributes,
    pub body: Body,
}

impl Object {
    pub fn members(&self) -> &[Member] {
        match &self.body {
            Body::Combination(combination) => &combination.members,
            _ => &[],
        }
    }

    pub fn is_region(&self) -> bool {
        self.attributes.region && matches!(self.body, Body::Combination(_) | Body::Corrupt(_))
    }
}

/// The objects of one BRL-CAD file.
#[derive(Debug, Default)]
pub struct Database {
    file: String,
    pub(crate) title: String,
    pub(crate) objects: Vec<Object>,
    pub(crate) colors: Vec<ColorRange>,
    index: HashMap<Arc<str>, usize>,
    warnings: Vec<Problem>,
    damage: Vec<Problem>,
}

impl Database {
    /// The title, which may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Faults that spoil one known object at most. A part that uses such an object cannot be lowered.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Places where the file is cut short or garbled, so that objects may have been lost.
    pub fn damage(&self) -> &[Problem] {
        &self.damage
    }

    pub(crate) fn new(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    /// Adds an object, in place of any other of the same name.
    pub(crate) fn insert(&mut self, name: &str, place: Place, body: Result<Body, String>) -> &mut Object {
        let body = body.unwrap_or_else(|cause| {
            self.warn(place, Some(name), cause.clone());
            Body::Corrupt(cause)
        });
        let object = Object { name: name.into(), place, hidden: false, attributes: Attributes::default(), body };
        let id = *self.index.entry(object.name.clone()).or_insert(self.objects.len());
        match self.objects.get_mut(id) {
            Some(earlier) => *earlier = object,
            None => self.objects.push(object),
        }
        &mut self.objects[id]
    }

    pub(crate) fn warn(&mut self, place: Place, object: Option<&str>, cause: String) {
        self.warnings.push(Problem { file: self.file.clone(), place, object: object.map(Into::into), cause });
    }

    pub(crate) fn report_damage(&mut self, place: Place, cause: String) {
        self.damage.push(Problem { file: self.file.clone(), place, object: None, cause });
    }

    /// Whether there are so many problems that a reader should stop.
    pub(crate) fn is_hopeless(&self) -> bool {
        self.warnings.len() + self.damage.len() > limits::PROBLEMS
    }

    /// Ends reading: resolves the members' names, and refuses a file of which nothing sound is left.
    pub(crate) fn finish(mut self) -> Result<Self, Error> {
        if let Some(first) = self.damage.first().or(self.warnings.first()) {
            if self.is_hopeless() {
                let cause = format!("{} (reading stopped at the limit of {} problems)", first.cause, limits::PROBLEMS);
                return Err(Problem { cause, ..first.clone() }.into());
            }
            if self.objects.iter().all(|object| matches!(object.body, Body::Corrupt(_))) {
                return Err(first.clone().into());
            }
        }
        for object in &mut self.objects {
            if let Body::Combination(combination) = &mut object.body {
                for member in &mut combination.members {
                    member.target = self.index.get(&*member.name).copied();
                }
            }
        }
        Ok(self)
    }

    pub(crate) fn problem(&self, id: usize, cause: impl Into<String>) -> Problem {
        let Object { name, place, .. } = &self.objects[id];
        Problem { file: self.file.clone(), place: *place, object: Some(name.to_string()), cause: cause.into() }
    }

    pub(crate) fn unusable(&self, cause: String) -> Error {
        Error::Unreadable { file: self.file.clone(), cause }
    }

    /// The objects with these names, or the top-level ones if there are no names.
    pub(crate) fn roots(&self, names: &[String]) -> Result<Vec<usize>, Error> {
        if names.is_empty() {
            return Ok(self.top_level());
        }
        let unknown =
            |name: &String| Error::UnknownObject { file: self.file.clone(), name: name.clone(), near: self.near(name) };
        names.iter().map(|name| self.find(name).ok_or_else(|| unknown(name))).collect()
    }

    fn top_level(&self) -> Vec<usize> {
        let mut used = vec![false; self.objects.len()];
        for object in &self.objects {
            let data = match &object.body {
                Body::Solid(Solid { kind: Kind::Extrude { sketch } | Kind::Revolve { sketch }, .. }) => Some(sketch),
                Body::Unsupported { data: Some(Samples::Object(name)), .. } => Some(name),
                _ => None,
            };
            let members = object.members().iter().filter_map(|member| member.target);
            members.chain(data.and_then(|name| self.find(name))).for_each(|id| used[id] = true);
        }
        (0..used.len()).filter(|&id| !used[id] && !self.objects[id].hidden).collect()
    }

    /// Up to three names that differ from `name` by a few letters, by case or by an ending.
    fn near(&self, name: &str) -> Vec<String> {
        let wanted = name.to_lowercase();
        let allowed = (wanted.len() / 3).clamp(1, 3);
        let distance = |other: &str| {
            let other = other.to_lowercase();
            let comparable = wanted.len() <= 256 && other.len().abs_diff(wanted.len()) <= allowed;
            let edits = comparable.then(|| strsim::osa_distance(&wanted, &other)).filter(|&edits| edits <= allowed);
            edits.or((wanted.len() >= 3 && other.starts_with(&wanted)).then_some(other.len() + allowed))
        };
        let mut near: Vec<_> = self.objects.iter().filter_map(|o| Some((distance(&o.name)?, &o.name))).collect();
        near.sort_unstable();
        near.iter().take(3).map(|(_, name)| name.to_string()).collect()
    }
}
