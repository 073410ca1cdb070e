//! Joins the sheets into one boundary representation.
//!
//! An edge was found once in the chart of each face that it bounds, cut at different points. The vertices are pooled
//! in space and put on every copy, the copies are matched, and what only continues a face or a curve is dissolved.
//! The pieces of the planes that have no chart go through the same steps in [`flat`], tied to the sheets where they meet.

mod edges;
mod faces;
mod flat;
mod folds;
mod matching;
mod radial;
mod shells;
mod sites;
mod spread;
mod strands;

pub(crate) use matching::Segment;
pub(super) use shells::build as build_shells;
pub(crate) use sites::stars;
pub(crate) use spread::arcs_near;

use crate::boundary::flat::Planes;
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
        let (sites, holders) = sites::Sites::pool(scene, sheets);
        Self::with_sites(scene, sheets, sites, &holders)
    }

    fn with_sites(
        scene: &Scene,
        sheets: &mut [Sheet],
        mut sites: sites::Sites,
        holders: &[sites::Holders],
    ) -> Result<Self, OnSeam> {
        spread::spread(&mut sites, scene, sheets, holders)?;
        folds::spread(&mut sites, sheets)?;
        let strands = strands::trace(sheets, &sites);
        Ok(Self { segments: matching::segments(sheets, &strands), sites, strands })
    }
}

/// The outer error asks for sheets with other seams.
pub(crate) fn stitch(scene: &Scene, planes: Planes, mut sheets: Vec<Sheet>) -> Result<Result<Brep, Error>, OnSeam> {
    let (mut sites, mut holders) = sites::Sites::pool(scene, &sheets);
    let mut graph = flat::Graph::new(scene, &planes);
    drop(planes);
    let mut links = flat::Links::new(scene, &mut graph, &sheets, &mut sites, &mut holders);
    let mut network = Network::with_sites(scene, &mut sheets, sites, &holders)?;
    drop(holders);
    let (mut brep, joints) = (Brep::default(), flat::Joints::new(&graph));
    let ties = links.tie(&graph, &joints, &sheets, &network);
    let marks = edges::build(&mut brep, &sheets, &network, &ties);
    let outlines = flat::build_edges(&mut brep, graph, joints, &links, &marks);
    let site_of = std::mem::take(&mut network.sites.of_vertex);
    drop((network, links, ties));
    Ok(faces::build(&mut brep, scene, sheets, &site_of, marks)
        .and_then(|()| flat::build_faces(&mut brep, scene, outlines?))
        .and_then(|()| if scene.division.is_one_solid() { close(&mut brep, scene) } else { Ok(()) })
        .map(|()| brep))
}

/// Gives the faces of one solid their mates, shells and lumps.
pub(crate) fn close(brep: &mut Brep, scene: &Scene) -> Result<(), Error> {
    radial::pair_coedges(brep, &scene.forms)?;
    shells::build(brep)
}
