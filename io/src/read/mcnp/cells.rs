//! Turns a deck's cells into a nest: their zones, what fills them, and their lattices.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use selvedge_kernel::meter::checkpoint;
use selvedge_model::Place;
use selvedge_model::csg::{Affine, Vector};
use selvedge_model::graph::nest::{Cell, Content, Lattice, Layout, Nest, Universe};
use selvedge_model::zone::Zone;

use super::cards::Card;
use super::numbers::{count, entries, real, whole, words};
use super::parameters::Fields;
use super::tables::Tables;
use super::{lattices, transforms};
use crate::read::cells::Allowance;
use crate::read::cells::formula::{self, Atom, Signs};
use crate::read::cells::matter::{matter, of_atoms};
use crate::read::limits;

pub struct Cells<'a> {
    cards: &'a [Card],
    fields: &'a [Result<Fields, String>],
    numbers: &'a HashMap<i64, usize>,
    tables: Tables,
    /// One that is being worked out has an error in its place.
    zones: Vec<Option<Result<Zone, String>>>,
    universes: BTreeMap<i64, usize>,
    nest: Nest,
    sides: Allowance,
}

/// A universe's number, and what is in the brackets after it.
type Filling<'a> = (i64, Option<&'a str>);

/// The universes of a `FILL`, each with how often it is repeated.
fn fillings(text: &str) -> Result<Vec<(Filling<'_>, usize)>, String> {
    let mut list: Vec<(Filling, usize)> = Vec::new();
    for (index, piece) in text.split(['(', ')']).enumerate() {
        if index % 2 == 1 {
            list.last_mut().ok_or("its FILL has no universe before a bracket")?.0.1 = Some(piece);
            continue;
        }
        let mut words = words(piece).peekable();
        while let Some(word) = words.next() {
            // Equal neighbours make one run, but for the last, to which a bracket may belong.
            if let (Some((filling, count)), Ok(number), Some(_)) = (list.last_mut(), word.parse::<i32>(), words.peek())
                && *filling == (number.into(), None)
            {
                *count += 1;
                continue;
            }
            let last = list.last().map(|last| last.0).ok_or("its FILL starts with a shortcut");
            if let Some(count) = count(word, "r") {
                list.push((last?, count));
            } else if let Some(count) = count(word, "i").filter(|&count| count < 10_000) {
                let (from, to, steps) =
                    (last?.0, whole(words.peek().ok_or("an interpolation has no end")?)?, count as i64 + 1);
                list.extend((1..steps).map(|step| ((from + (to - from) * step / steps, None), 1)));
            } else {
                list.push(
                    count(word, "j").map_or_else(
                        || whole(word).map(|own| ((own.abs(), None), 1)),
                        |count| Ok(((0, None), count)),
                    )?,
                );
            }
        }
    }
    Ok(list)
}

impl<'a> Cells<'a> {
    pub fn nest(
        name: &str,
        cards: &'a [Card],
        fields: &'a [Result<Fields, String>],
        numbers: &'a HashMap<i64, usize>,
        tables: Tables,
    ) -> Nest {
        let (universes, nest, zones) = (BTreeMap::new(), Nest::default(), vec![None; cards.len()]);
        let mut all = Self { cards, fields, numbers, tables, zones, universes, nest, sides: Allowance::of_sides() };
        let homes =
            Vec::from_iter(fields.iter().map(|own| own.as_ref().map_or(0, |own| own.whole("u").unwrap_or(0).abs())));
        for (&home, card) in [&0].into_iter().chain(&homes).zip(cards.first().into_iter().chain(cards)) {
            let name = if home == 0 { name.into() } else { format!("universe {home}").into() };
            all.universes.entry(home).or_insert_with(|| {
                all.nest.universes.push(Universe {
                    name: Some(name),
                    place: card.place(),
                    layout: Layout::Cells(Vec::new()),
                });
                all.nest.universes.len() - 1
            });
        }
        for (index, card) in cards.iter().enumerate() {
            checkpoint();
            let name: Arc<str> =
                whole(card.split().0).map_or_else(|_| card.split().0.into(), |number| number.to_string().into());
            let cell = all.cell(index, &name).unwrap_or_else(|cause| Cell::broken(name, card.place(), cause));
            if let Layout::Cells(cells) = &mut all.nest.universes[all.universes[&homes[index]]].layout {
                cells.push(all.nest.cells.len());
            }
            all.nest.cells.push(cell);
        }
        all.nest
    }

    /// A transformation by its number, or by its entries.
    fn transform(&mut self, text: &str, is_starred: bool) -> Result<Affine, String> {
        match &entries(&text.replace(['(', ')'], " "), &mut self.tables.entries)?[..] {
            [Some(number)] => self.tables.transform(super::numbers::integer(number)?),
            entries => transforms::read(entries, is_starred),
        }
    }

    fn trcl(&mut self, index: usize) -> Result<Affine, String> {
        let given = self.fields[index].as_ref()?.get("trcl");
        given.map_or(Ok(Affine::identity()), |(text, is_starred)| {
            self.transform(text, is_starred).map_err(|cause| format!("its TRCL: {cause}"))
        })
    }

    fn surface(&mut self, word: &str) -> Result<Zone, String> {
        let (number, facet) = word.split_once('.').unwrap_or((word, ""));
        let (number, facet) = (whole(number)?, if facet.is_empty() { 0 } else { whole(facet)? as usize });
        // The surfaces of a cell with TRCL are known to others by a thousand times its number more.
        match self.numbers.get(&(number / 1000)).filter(|_| !self.tables.surfaces.contains_key(&number)) {
            Some(&cell) if self.fields[cell].as_ref().is_ok_and(|own| own.get("trcl").is_some()) => {
                Ok(self.tables.surface(number % 1000, facet)?.moved(&self.trcl(cell)?))
            }
            _ => self.tables.surface(number, facet),
        }
    }

    fn zone(&mut self, index: usize, level: usize) -> Result<Zone, String> {
        if self.zones[index].is_none() {
            if level >= limits::NESTING {
                return Err(format!("its complements are past the limit of {} levels", limits::NESTING));
            }
            self.zones[index] = Some(Err("it is a complement of itself".into()));
            self.zones[index] = Some(stacker::maybe_grow(1 << 20, 8 << 20, || self.formula(index, level)));
        }
        formula::copy(self.zones[index].as_ref().expect("it was just made").as_ref()?, &mut self.sides)
    }

    /// `TRCL` moves a cell's own surfaces, and not the cells that it leaves out.
    fn formula(&mut self, index: usize, level: usize) -> Result<Zone, String> {
        let (fields, map) = (self.fields, self.trcl(index)?);
        let resolve = |atom| match atom {
            Atom::Surface(word) => Ok(self.surface(word)?.moved(&map)),
            Atom::NotCell(word) => {
                let other = *self.numbers.get(&whole(word)?).ok_or_else(|| format!("there is no cell {word}"))?;
                // A lattice fills all of its universe.
                let is_lattice = fields[other].as_ref().is_ok_and(|own| own.whole("lat").is_ok_and(|kind| kind != 0));
                let blame = |cause: String| match cause.starts_with("cell ") {
                    true => cause,
                    false => format!("cell {word} at line {}: {cause}", self.cards[other].line),
                };
                let zone = if is_lattice { Ok(Zone::constant(true)) } else { self.zone(other, level + 1) };
                zone.map(|zone| !&zone).map_err(blame)
            }
        };
        formula::parse(
            &fields[index].as_ref()?.formula,
            Signs { union: ':', complement: '#', has_cells: true },
            resolve,
        )
    }

    fn matter(&self, fields: &Fields, number: i64) -> Result<Content, String> {
        let material = fields.whole("mat")?;
        let density = fields
            .get("rho")
            .map(|(text, _)| real(text).map_err(|cause| format!("its density: {cause}")))
            .transpose()?;
        let density = density.and_then(|own| match own.to_f64() {
            grams if grams <= 0.0 => Some(-grams),
            atoms => of_atoms(atoms, self.tables.materials.get(&material)?),
        });
        let (mut matter, importances) = (matter(number, material, None, density), fields.importances().map(real));
        let importances = importances.collect::<Result<Vec<_>, _>>().map_err(|cause| format!("its IMP: {cause}"))?;
        matter.identity.aircode |= i64::from(!importances.is_empty() && importances.iter().all(|own| own.is_zero()));
        Ok(Content::Matter(matter))
    }

    /// A universe has the `TRCL` of the cell that it fills, unless it has a transformation of its own.
    fn fill(&mut self, index: usize, (number, own): Filling, is_starred: bool) -> Result<Content, String> {
        let universe = *self.universes.get(&number).ok_or_else(|| format!("no cell is in universe {number}"))?;
        let map = match own {
            Some(text) => self.transform(text, is_starred).map_err(|cause| format!("its FILL: {cause}"))?,
            None => self.trcl(index)?,
        };
        Ok(Content::Fill(universe, map.into()))
    }

    fn cell(&mut self, index: usize, name: &Arc<str>) -> Result<Cell, String> {
        let (fields, number, place) = (self.fields[index].as_ref()?, whole(name)?, self.cards[index].place());
        if self.numbers.get(&number) != Some(&index) {
            return Err("another cell has this number".into());
        }
        let (zone, (fill, is_starred)) = (self.zone(index, 0)?, fields.get("fill").unwrap_or_default());
        let (home, own) = (
            fields.whole("u")?.abs(),
            Cell::new(Some(name.clone()), place, Zone::constant(true), self.matter(fields, number)?),
        );
        if fields.whole("lat")? != 0 {
            let lattice = self.lattice(index, zone, &own, home)?;
            self.nest.universes.push(Universe { name: None, place, layout: Layout::Lattice(lattice.into()) });
            return Ok(Cell {
                content: Content::Fill(self.nest.universes.len() - 1, Affine::identity().into()),
                ..own
            });
        }
        match fillings(fill).ok().filter(|_| !fill.contains(':')).as_deref() {
            Some([] | [((0, _), 1)]) => Ok(Cell { zone, ..own }),
            Some([(filling, 1)]) => Ok(Cell { zone, content: self.fill(index, *filling, is_starred)?, ..own }),
            _ => Err("its FILL is not one universe, and it is no lattice".into()),
        }
    }

    /// An element that has the lattice's own universe is made of the cell's material, and one of universe 0 is missing.
    fn lattice(&mut self, index: usize, element: Zone, own: &Cell, home: i64) -> Result<Lattice, String> {
        let (fields, place): (_, Place) = (self.fields[index].as_ref()?, own.place);
        let (steps, (fill, is_starred)) =
            (lattices::steps(fields.whole("lat")?, &element)?, fields.get("fill").unwrap_or_default());
        let (mut first, mut counts, text) = ([0; 3], [0; 3], fill.replacen(':', " ", 3));
        let mut rest = &*text;
        for i in (0..3).filter(|_| fill.contains(':')) {
            let (low, after) = super::cards::first_word(rest);
            let (high, after) = super::cards::first_word(after);
            (first[i], counts[i], rest) = (whole(low)?, whole(high)? - whole(low)? + 1, after);
            if counts[i] < 1 || (steps[i].is_zero() && counts[i] > 1) {
                return Err(format!("its FILL has the range {low}:{high} where its planes allow none such"));
            }
        }
        let (list, size) =
            (fillings(rest)?, counts.iter().fold(1usize, |size, &count| size.saturating_mul(count as usize)));
        let listed: usize = list.iter().map(|(_, count)| count).sum();
        if listed != size && (size > 0 || listed > 1) {
            return Err(format!("its FILL lists {listed} universes for {} elements", size.max(1)));
        }
        self.tables.entries.spend(size)?;
        let mut known = rustc_hash::FxHashMap::default();
        let mut entry = |filling: Filling<'_>| {
            *known.entry((filling.0, filling.1.map(String::from))).or_insert_with(|| {
                let cell = match filling.0 {
                    0 if size > 0 => return None,
                    number if number == home || number == 0 => own.clone(),
                    _ => match self.fill(index, filling, is_starred) {
                        Ok(fill) => Cell::new(None, place, Zone::constant(true), fill),
                        Err(cause) => Cell { content: Content::Broken(cause), ..own.clone() },
                    },
                };
                self.nest.cells.push(cell);
                Some(self.nest.cells.len() as u32 - 1)
            })
        };
        let (entries, outer) = match size {
            0 => (Vec::new(), entry(list.first().map_or((home, None), |only| only.0))),
            _ => (list.iter().flat_map(|&(filling, count)| std::iter::repeat_n(entry(filling), count)).collect(), None),
        };
        Ok(Lattice { origin: Vector::default(), steps, element, first, counts, entries, outer })
    }
}
