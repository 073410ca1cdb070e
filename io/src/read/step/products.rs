//! The tree of products: which representations make up each, and where it uses others.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::Matrix4;
use rustc_hash::FxHashMap;

use super::entity::{Entity, Fault, Field, File, Result};
use super::units::Units;

const WITH_MAP: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/// A product, or a representation that none has.
#[derive(Default)]
pub(super) struct Node {
    pub(super) name: String,
    pub(super) line: usize,
    pub(super) is_product: bool,
    /// Its items, each with its representation and the units of that.
    pub(super) items: Vec<(u64, u64, Units)>,
    /// The nodes that it uses, each with its map, or with why that is not known.
    pub(super) uses: Vec<(u64, Result<Matrix4<f64>>)>,
}

/// Each node goes by one of the instances that it is made of.
#[derive(Default)]
pub(super) struct Products {
    pub(super) nodes: BTreeMap<u64, Node>,
    /// What could not be read, so that uses may be missing.
    pub(super) faults: Vec<Fault>,
    /// Why some products have no name.
    pub(super) nameless: Vec<Fault>,
    /// For a definition or a representation, another of the same node.
    joined: FxHashMap<u64, u64>,
}

fn units_of(representation: &Entity) -> Result<Units> {
    Units::of(&representation.of("REPRESENTATION", 0, 2).entity()?)
}

fn related<'e, 'a>(relationship: &'e Entity<'a>) -> [Field<'e, 'a>; 2] {
    [2, 3].map(|place| relationship.of("REPRESENTATION_RELATIONSHIP", 0, place))
}

/// The map from the first representation of a relationship to the second.
fn map_of(relationship: &Entity) -> Result<Matrix4<f64>> {
    if !relationship.is(WITH_MAP) {
        return Ok(Matrix4::identity());
    }
    let (field, [from, to]) = (relationship.of(WITH_MAP, 4, 0), related(relationship));
    let (transformation, units) = (field.entity()?, [units_of(&from.entity()?)?, units_of(&to.entity()?)?]);
    if !transformation.is("ITEM_DEFINED_TRANSFORMATION") {
        return units[1].matrix(field);
    }
    // Some programs name the two items the other way round.
    let holds =
        |own: Field, item: Field| own.entity().is_ok_and(|own| item.id().is_ok_and(|id| own.links().contains(&id)));
    let [first, second] = [2, 3].map(|place| transformation.at(place));
    let [first, second] =
        if !holds(from, first) && holds(from, second) && holds(to, first) { [second, first] } else { [first, second] };
    between(&transformation, units[0].matrix(first)?, units[1].matrix(second)?)
}

fn between(entity: &Entity, from: Matrix4<f64>, to: Matrix4<f64>) -> Result<Matrix4<f64>> {
    Ok(to * from.try_inverse().ok_or_else(|| entity.wrong("its map is singular"))?)
}

impl Products {
    fn home(&mut self, id: u64) -> u64 {
        let mut way = Vec::from_iter(std::iter::successors(Some(id), |own| self.joined.get(own).copied()));
        let last = way.pop().unwrap_or(id);
        self.joined.extend(way.into_iter().map(|own| (own, last)));
        last
    }

    fn join(&mut self, [a, b]: [u64; 2]) {
        let [a, b] = [a, b].map(|id| self.home(id));
        self.joined.extend((a != b).then_some((a.max(b), a.min(b))));
    }

    fn node(&mut self, id: u64) -> &mut Node {
        let home = self.home(id);
        self.nodes.entry(home).or_default()
    }

    /// Hands over each instance of some entities, and keeps what goes wrong.
    fn each<'a>(
        &mut self,
        file: &'a File<'a>,
        kinds: &'a [&str],
        mut take: impl FnMut(&mut Self, Entity<'a>) -> Result<()>,
    ) {
        for entity in file.all(kinds) {
            let outcome = entity.and_then(|entity| take(self, entity));
            self.faults.extend(outcome.err());
        }
    }

    /// Adds a representation's items to its node, and returns the representations that it maps.
    fn fill<'a>(&mut self, file: &'a File<'a>, entity: &Entity<'a>) -> Result<Vec<u64>> {
        let (units, mut mapped) = (units_of(entity)?, Vec::new());
        let node = self.node(entity.id);
        if node.line == 0 {
            (node.name, node.line) = (entity.of("REPRESENTATION", 0, 0).text(), entity.line);
        }
        for field in entity.of("REPRESENTATION", 0, 1).items()? {
            if !file.find(field.id()?).is_some_and(|record| record.kind.eq_ignore_ascii_case("MAPPED_ITEM")) {
                self.node(entity.id).items.push((field.id()?, entity.id, units));
                continue;
            }
            let item = field.entity()?;
            let source = item.at(1).entity()?;
            let inner = source.at(1).entity()?;
            let map = || between(&item, units_of(&inner)?.matrix(source.at(0))?, units.matrix(item.at(2))?);
            let used = (self.home(inner.id), map());
            self.node(entity.id).uses.push(used);
            mapped.push(inner.id);
        }
        Ok(mapped)
    }

    pub(super) fn new<'a>(file: &'a File<'a>) -> Self {
        let (mut this, mut shapes, mut definitions, mut placed) =
            (Self::default(), BTreeSet::new(), Vec::new(), BTreeMap::new());
        this.each(file, &["SHAPE_DEFINITION_REPRESENTATION"], |this, entity| {
            let owner = entity.at(0).entity()?.at(2).entity()?;
            shapes.insert(entity.at(1).id()?);
            if owner.is("PRODUCT_DEFINITION") || owner.is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS") {
                this.join([owner.id, entity.at(1).id()?]);
            }
            Ok(())
        });
        this.each(file, &["CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"], |_, entity| {
            placed.insert(entity.at(0).id()?, entity.at(1).entity()?.at(2).id()?);
            Ok(())
        });
        let mut relationships = Vec::new();
        this.each(file, &["SHAPE_REPRESENTATION_RELATIONSHIP", WITH_MAP], |this, entity| {
            let pair = [related(&entity)[0].id()?, related(&entity)[1].id()?];
            shapes.extend(pair);
            if entity.is(WITH_MAP) || placed.contains_key(&entity.id) {
                relationships.push((entity, pair))
            } else {
                this.join(pair)
            }
            Ok(())
        });
        this.each(file, &["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"], |this, entity| {
            let product = entity.at(2).entity().and_then(|formation| formation.at(2).entity());
            this.nameless.extend(product.as_ref().err().filter(|_| entity.at(2).is_set()).cloned());
            let names = product.map(|product| [1, 0].map(|place| product.at(place).text())).unwrap_or_default();
            definitions.push((
                entity.id,
                entity.line,
                names.into_iter().find(|name| !name.is_empty()).unwrap_or_default(),
            ));
            Ok(())
        });
        for (id, line, name) in definitions.into_iter().rev() {
            *this.node(id) = Node { name, line, is_product: true, ..Node::default() };
        }
        let is_shape =
            |kind: &str| kind.len() > 20 && kind[kind.len() - 21..].eq_ignore_ascii_case("_SHAPE_REPRESENTATION");
        shapes.extend(
            file.index
                .records
                .iter()
                .filter(|record| is_shape(record.kind) && !record.kind.starts_with("CONTEXT"))
                .map(|record| record.id),
        );
        let mut pending = Vec::from_iter(shapes.iter().rev().copied());
        while let Some(id) = pending.pop() {
            let lack = || Fault::Wrong(1, format!("the file lacks the representation #{id}"));
            match file.find(id).ok_or_else(lack).and_then(|record| this.fill(file, &file.open(record)?)) {
                Ok(mapped) => pending.extend(mapped.into_iter().filter(|&id| shapes.insert(id))),
                Err(fault) => this.faults.push(fault),
            }
        }
        let mut occurrences = BTreeMap::new();
        this.each(file, &["NEXT_ASSEMBLY_USAGE_OCCURRENCE"], |this, entity| {
            occurrences.insert(entity.id, [this.home(entity.at(3).id()?), this.home(entity.at(4).id()?)]);
            Ok(())
        });
        for (entity, pair) in relationships {
            let [first, second] = pair.map(|id| this.home(id));
            let [parent, child] =
                placed.get(&entity.id).and_then(|id| occurrences.remove(id)).unwrap_or([second, first]);
            let map = map_of(&entity).and_then(|map| {
                if [first, second] == [parent, child] { between(&entity, map, Matrix4::identity()) } else { Ok(map) }
            });
            this.node(parent).uses.push((child, map));
        }
        // An occurrence without a place of its own has that of a mapped item, or stays where it is.
        let known = BTreeSet::from_iter(
            this.nodes.iter().flat_map(|(&id, node)| node.uses.iter().map(move |(child, _)| [id, *child])),
        );
        for [parent, child] in occurrences.into_values().filter(|pair| !known.contains(pair) && pair[0] != pair[1]) {
            this.node(parent).uses.push((child, Ok(Matrix4::identity())));
        }
        this
    }
}
