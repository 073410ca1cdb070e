//! The chosen parts of a model, before any is evaluated.

use std::fmt;
use std::sync::{Arc, OnceLock};

use selvedge_model::graph::Identity;
use selvedge_model::{Lowered, Problem};

use crate::error::unreadable;
use crate::shape::{Cache, Flat};
use crate::{Error, Options, Result, Shape, Transform};

/// The parts that a [`Selection`](crate::Selection) chooses. A [`Batch`](crate::Batch) evaluates them. A clone shares
/// its data.
#[derive(Clone)]
pub struct Assembly(pub(crate) Arc<Chosen>);

pub(crate) struct Chosen {
    pub(crate) inner: selvedge_model::Assembly,
    /// For each prototype, once the shape of a copy has been asked for.
    prototypes: Vec<OnceLock<(Result<Shape>, Arc<Cache>)>>,
    stems: OnceLock<Vec<String>>,
}

impl Assembly {
    pub(super) fn new(inner: selvedge_model::Assembly) -> Self {
        let count = inner.parts().iter().filter_map(|part| part.prototype()).max().map_or(0, |last| last + 1);
        Self(Arc::new(Chosen { inner, prototypes: vec![OnceLock::new(); count], stems: OnceLock::new() }))
    }

    /// The parts, in the order of the tree.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part> {
        (0..self.0.inner.parts().len()).map(|index| self.part(index))
    }

    /// The members above the regions that are empty because they are missing, cyclic or badly placed.
    pub fn faults(&self) -> Vec<String> {
        self.0.inner.faults().iter().map(ToString::to_string).collect()
    }

    /// What had no effect in the selection.
    pub fn warnings(&self) -> &[String] {
        self.0.inner.warnings()
    }

    /// How many uses of air regions were left out.
    pub fn air_left_out(&self) -> usize {
        self.0.inner.air_left_out()
    }

    pub(crate) fn part(&self, index: usize) -> Part {
        let (inner, part) = (&self.0.inner, &self.0.inner.parts()[index]);
        let identity = inner.identity(part).cloned().unwrap_or_default();
        Part { name: part.name.clone(), path: inner.path(part), identity, source: Ok((self.clone(), index)) }
    }

    /// The tree of a part, in the coordinates that it is evaluated in.
    pub(crate) fn lower(&self, index: usize) -> Result<Flat> {
        let Lowered { csg, warnings } = self.0.inner.lower(&self.0.inner.parts()[index]).map_err(unreadable)?;
        Ok(Flat { warnings, ..csg.into() })
    }

    /// What stands for a part in the names of files.
    pub(crate) fn stem(&self, index: usize) -> &str {
        let names = || Vec::from_iter(self.0.inner.parts().iter().map(|part| &*part.name));
        &self.0.stems.get_or_init(|| selvedge_io::file_stems(&names()))[index]
    }
}

impl fmt::Debug for Assembly {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Assembly").field("parts", &self.parts().len()).finish_non_exhaustive()
    }
}

/// One solid of a model, not yet evaluated.
#[derive(Clone, Debug)]
pub struct Part {
    name: Arc<str>,
    path: String,
    identity: Identity,
    /// Its assembly and its index there, or why it is lost.
    source: Result<(Assembly, usize)>,
}

impl Part {
    pub(super) fn lost(fault: &Problem) -> Self {
        let (name, source) = (fault.object.as_deref().unwrap_or_default(), Err(Error::Read(fault.to_string())));
        Self { name: name.into(), path: format!("/{name}"), identity: Identity::default(), source }
    }

    /// Stands for a solid that is of no model.
    pub(crate) fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            path: format!("/{name}"),
            identity: Identity::default(),
            source: Err(Error::Invalid(format!("{name} is of no model"))),
        }
    }

    fn inner(&self) -> Option<&selvedge_model::Part> {
        self.source.as_ref().ok().map(|(assembly, index)| &assembly.0.inner.parts()[*index])
    }

    /// The name of its region.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names from the top object down to it, each after a slash.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its red, green and blue, if it has a colour.
    pub fn color(&self) -> Option<[u8; 3]> {
        self.inner()?.color
    }

    /// Its region's number, or 0.
    pub fn region_id(&self) -> i64 {
        self.identity.region_id
    }

    /// Not 0 for a region of air.
    pub fn aircode(&self) -> i64 {
        self.identity.aircode
    }

    /// Its material's number, or 0.
    pub fn material_id(&self) -> i64 {
        self.identity.material_id
    }

    /// Its material's name, if it has one.
    pub fn material_name(&self) -> Option<&str> {
        self.identity.material_name.as_deref()
    }

    /// Its material's density in g/cm³, if the model itself gives one with the part.
    pub fn density(&self) -> Option<f64> {
        self.source.as_ref().ok().and_then(|(assembly, _)| assembly.0.inner.density(self.inner()?))
    }

    /// The percentage of its region that is solid, or 0.
    pub fn los(&self) -> i64 {
        self.identity.los
    }

    /// The map from its region's coordinates to those of the top object.
    pub fn placement(&self) -> Transform {
        self.inner().map_or_else(Transform::identity, |part| Transform(part.placement().clone()))
    }

    /// A number that it shares with its rigid copies in the same selection, if it can have any. They are evaluated once.
    pub fn prototype(&self) -> Option<usize> {
        self.inner()?.prototype()
    }

    /// Its shape, in its place. A corrupt object is an error only here, for the parts that use it.
    pub fn shape(&self) -> Result<Shape> {
        let (assembly, index) = self.source.as_ref().map_err(Clone::clone)?;
        let part = &assembly.0.inner.parts()[*index];
        let lower =
            || Options::new().run(|_| assembly.lower(*index)).map(|flat| Shape::of_tree(flat.csg, flat.warnings));
        let Some(number) = part.prototype() else { return lower() };
        // No lock is held meanwhile: a thread that waits for its pool takes other jobs, which may ask for the same.
        let known = &assembly.0.prototypes[number];
        let (own, cache) = known.get().unwrap_or_else(|| {
            let own = lower();
            known.get_or_init(|| (own, Arc::default()))
        });
        Ok(own.clone()?.instance(part.motion(), cache.clone()))
    }
}
