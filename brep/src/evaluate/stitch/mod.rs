//! Joins the sheets into one boundary representation.
//!
//! An edge was found once in the chart of each face that it bounds, cut at different points. The vertices are pooled
//! in space and put on every copy, the copies are matched, and what only continues a face or a curve is dissolved.

mod edges;
mod faces;
mod folds;
mod matching;
mod radial;
mod shells;
mod sites;
mod spread;
mod strands;

pub(crate) use matching::Segment;
pub(crate) use sites::stars;
pub(crate) use spread::arcs_near;

use crate::boundary::sheet::Sheet;
use crate::geometry::surface::OnSeam;
use crate::prepare::scene::Scene;
use crate::{Brep, Error};

/// The live arcs of all sheets as curves in space, before any is dissolved.
pub(crate) struct Network {
    pub(crate) sites: sites::Sites,
    pub(crate) strands: Vec<strands::Strand>,
    pub(crate) segments: Vec<Segment>,
}

impl Network {
    /// Cuts the sheets' arcs at each other's vertices.
    pub(crate) fn new(scene: &Scene, sheets: &mut [Sheet]) -> Result<Self, OnSeam> {
        let (mut sites, holders) = sites::Sites::pool(scene, sheets);
        spread::spread(&mut sites, scene, sheets, &holders)?;
        folds::spread(&mut sites, sheets)?;
        let strands = strands::trace(sheets, &sites);
        Ok(Self { segments: matching::segments(sheets, &strands), sites, strands })
    }
}

/// The outer error asks for sheets with other seams.
pub(crate) fn stitch(scene: &Scene, mut sheets: Vec<Sheet>) -> Result<Result<Brep, Error>, OnSeam> {
    let Network { sites, strands, segments } = Network::new(scene, &mut sheets)?;
    let mut brep = Brep::default();
    let marks = edges::build(&mut brep, &sheets, &sites, &strands, &segments);
    Ok(faces::build(&mut brep, scene, sheets, &sites, marks)
        .and_then(|()| radial::pair_coedges(&mut brep, &scene.forms))
        .and_then(|()| shells::build(&mut brep))
        .map(|()| brep))
}
