//! Turns logical volumes into a nest. Each is a universe, of its solid less its daughters and of a filled cell for each of those.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::Affine;
use selvedge_model::graph::nest::{Cell, Content, Layout, Matter, Nest, Universe};
use selvedge_model::zone::Zone;
use selvedge_model::{Place, Warning};

use super::slices::Slicing;
use super::solids::Solids;
use super::tree::Tree;
use crate::read::cells::Allowance;
use crate::read::limits;

/// How a volume is put into another.
pub enum Copies {
    /// In one place, and perhaps with another solid than its own.
    One(Box<Affine>, Option<usize>),
    /// The text says where the file asks for them.
    Slices(Slicing, String),
}

/// A volume and its copies, or why they cannot be read.
pub type Daughter = Result<(usize, Copies), String>;

/// A logical volume, or an assembly.
pub struct Volume {
    pub name: Arc<str>,
    pub place: Place,
    /// Its solid and its material. An assembly has none.
    pub body: Result<Option<(usize, Matter)>, String>,
    /// Each is an earlier volume.
    pub daughters: Vec<Daughter>,
    /// Where Geant4 would take its daughters otherwise.
    pub warnings: Vec<Warning>,
}

/// The solids that a volume takes from its mother, in their places.
type Holes = Result<Vec<(usize, Affine)>, String>;

pub struct Builder<'a> {
    volumes: &'a [Volume],
    solids: Solids,
    nest: Nest,
    /// The universe of each volume with each solid.
    known: HashMap<(usize, Option<usize>), (usize, Rc<Holes>)>,
    /// The solid of each slice, by its name and numbers.
    slices: HashMap<String, usize>,
    copies: Allowance,
}

impl<'a> Builder<'a> {
    pub fn nest(volumes: &'a [Volume], solids: Solids, world: usize) -> Nest {
        let (nest, known, slices) = Default::default();
        let mut builder =
            Self { volumes, solids, nest, known, slices, copies: Allowance::new(limits::COPIES, "copies") };
        let universes = Vec::from_iter((0..volumes.len()).map(|volume| builder.universe(volume, None).0));
        (builder.nest.root, builder.nest.has_mothers) = (universes[world], true);
        builder.nest.universes[universes[world]].name = Some(volumes[world].name.clone());
        builder.nest
    }

    fn copies(
        &mut self,
        volume: usize,
        copies: &Copies,
        mother: Option<usize>,
    ) -> Result<Vec<(Affine, Option<usize>)>, String> {
        let (slicing, origin) = match copies {
            Copies::One(map, solid) => return self.copies.spend(1).map(|()| vec![(Affine::clone(map), *solid)]),
            Copies::Slices(slicing, origin) => (slicing, origin),
        };
        self.copies.spend(1)?;
        let slices = slicing.slices(mother.and_then(|solid| self.solids.form(solid)));
        let slices = slices
            .and_then(|slices| self.copies.exhaust(slices.len()).map(|()| slices))
            .map_err(|cause| format!("{origin}{cause}"))?;
        let tree = Tree::new(&self.volumes[volume].name);
        let mut solid = |form: super::forms::Form| {
            checkpoint();
            let add = || {
                self.solids.add(
                    form.tree(&tree).map(|made| (made, Some(form.clone()))).map_err(|cause| format!("{origin}{cause}")),
                )
            };
            *self.slices.entry(format!("{} {form:?}", tree.name)).or_insert_with(add)
        };
        Ok(slices.into_iter().map(|(map, form)| (map, form.map(&mut solid))).collect())
    }

    /// The universe of a volume, with its own solid or with another.
    fn universe(&mut self, index: usize, other: Option<usize>) -> (usize, Rc<Holes>) {
        if let Some(known) = self.known.get(&(index, other)) {
            return known.clone();
        }
        let volume = &self.volumes[index];
        let body = volume.body.clone().map(|body| body.map(|(own, matter)| (other.unwrap_or(own), matter)));
        let solid = body.as_ref().ok().and_then(|body| Some(body.as_ref()?.0));
        let (mut fills, mut holes): (Vec<Cell>, Holes) = (Vec::new(), Ok(Vec::new()));
        for daughter in &volume.daughters {
            let copies = daughter
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|(own, copies)| Ok((*own, self.copies(*own, copies, solid)?)));
            let (daughter, copies) = copies.unwrap_or_else(|cause| {
                holes = Err(cause);
                Default::default()
            });
            for (map, solid) in copies {
                checkpoint();
                let (universe, taken) = stacker::maybe_grow(1 << 20, 8 << 20, || self.universe(daughter, solid));
                holes = holes.and_then(|mut holes| {
                    let taken = (*taken).as_ref()?;
                    self.copies.spend(taken.len().saturating_sub(1))?;
                    holes.extend(taken.iter().map(|(solid, own)| (*solid, map.after(own))));
                    if holes.last().is_some_and(|last| last.1.is_too_long()) {
                        Err("its placements have too many digits".into())
                    } else {
                        Ok(holes)
                    }
                });
                fills.push(Cell::new(None, volume.place, Zone::constant(true), Content::Fill(universe, map.into())));
            }
        }
        let name = Some(volume.name.clone());
        let own = match (body.clone(), &holes) {
            (Ok(None), Ok(_)) => None,
            (Err(cause), _) => Some(Err(cause)),
            (_, Err(cause)) => Some(Err(cause.clone())),
            (Ok(Some((solid, matter))), Ok(holes)) => {
                Some(self.zone(solid, holes).map(|zone| (zone, Content::Matter(matter))))
            }
        };
        let own = own.map(|own| match own {
            Ok((zone, content)) => {
                Cell { warnings: volume.warnings.clone(), ..Cell::new(name.clone(), volume.place, zone, content) }
            }
            Err(cause) => Cell::broken(volume.name.clone(), volume.place, cause),
        });
        let (first, is_group) = (self.nest.cells.len(), !fills.is_empty());
        self.nest.cells.extend(own.into_iter().chain(fills));
        let layout = Layout::Cells((first..self.nest.cells.len()).collect());
        self.nest.universes.push(Universe { name: name.filter(|_| is_group), place: volume.place, layout });
        let taken = body.and_then(|body| body.map_or(holes, |(solid, _)| Ok(vec![(solid, Affine::identity())])));
        let made = (self.nest.universes.len() - 1, Rc::new(taken));
        self.known.insert((index, other), made.clone());
        made
    }

    fn zone(&mut self, solid: usize, holes: &[(usize, Affine)]) -> Result<Zone, String> {
        let whole = self.solids.zone(solid, Affine::identity());
        let holes = holes.iter().map(|(solid, map)| Ok(!&self.solids.zone(*solid, map.clone())?));
        Ok(Zone::all([whole].into_iter().chain(holes).collect::<Result<Vec<_>, String>>()?))
    }
}
