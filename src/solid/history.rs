//! Which faces of a solid came from which faces of a host's.

use super::{Data, Face, Solid};
use crate::{Options, Primitive, Result};

/// A face of an operand that came from a STEP file or from [`Shape::from_rounded`](crate::Shape::from_rounded).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The body that it is on.
    pub primitive: Primitive,
    /// The host's tag, or the number of its instance in the file.
    pub tag: u64,
}

/// What has become of one such face.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Descent {
    /// The face.
    pub source: Source,
    /// The indices of the faces that have some of it, in order. There is none if it is gone.
    pub faces: Vec<usize>,
}

pub(crate) struct History {
    descents: Vec<Descent>,
    /// For each face, the places of its descents.
    sources: Vec<Vec<usize>>,
}

impl Data {
    fn history(&self) -> Result<&History> {
        let own = &*self.own;
        if let Some(history) = own.history.get() {
            return Ok(history);
        }
        let found = Options::new().run(|_| {
            let mut history = History { descents: Vec::new(), sources: vec![Vec::new(); own.brep.faces.len()] };
            for input in &own.inputs {
                let (first, primitive) = (history.descents.len(), Primitive::of(&own.source, input.leaf));
                let descent =
                    |tag: u64| Descent { source: Source { primitive: primitive.clone(), tag }, faces: Vec::new() };
                history.descents.extend(input.tags().into_iter().map(descent));
                for (place, id) in input.history(&own.brep, input.leaf) {
                    let face = own.numbering().faces.index(id);
                    history.descents[first + place].faces.push(face);
                    history.sources[face].push(first + place);
                }
            }
            history.descents.iter_mut().for_each(|own| own.faces.sort_unstable());
            Ok(history)
        })?;
        Ok(own.history.get_or_init(|| found))
    }
}

impl Solid {
    /// What has become of each face of the operands that were boundaries, in their order. Those of an earlier result's
    /// operands are not among them. Faces are matched in doubles, on the first call.
    pub fn history(&self) -> Result<&[Descent]> {
        Ok(&self.0.history()?.descents)
    }
}

impl<'a> Face<'a> {
    /// The faces of those operands that it came from.
    pub fn sources(self) -> Result<impl ExactSizeIterator<Item = &'a Source>> {
        let history = self.data.history()?;
        Ok(history.sources[self.index()].iter().map(|&place| &history.descents[place].source))
    }
}
