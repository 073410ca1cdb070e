//! STEP AP214: a product for each distinct part, and an assembly for each distinct group.
//!
//! Importers key on names, so no two products share one, and no two occurrences.

mod geometry;
mod groups;
mod materials;
mod solids;
mod syntax;

use std::collections::HashMap;
use std::io::{self, Write};

use nalgebra::{Isometry3, Vector3};
use selvedge_brep::rounded::{Frame, Rounded, similarity};
use selvedge_kernel::meter::checkpoint;

use self::groups::Use;
use self::syntax::{Id, Instances, List, Real, Text, add};
use super::item::bounds;
use super::names::Distinct;
use super::tree::Tree;
use super::{Encoder, Item, Omission};

#[derive(Clone)]
struct Written {
    /// That of its region or group, which other products may stand for too.
    name: String,
    definition: Id,
    representation: Id,
    /// The frame of its own coordinates, in that representation.
    origin: Id,
}

/// One use of a product, with its own name and its place.
type Occurrence = (String, Written, Isometry3<f64>);

/// What all products refer to.
struct Contexts {
    product: Id,
    definition: Id,
    /// Of length, angle and solid angle.
    units: [Id; 3],
    /// Of curves in the parameters of surfaces.
    plane: Id,
}

pub(super) struct Step<W> {
    sink: W,
    out: Instances,
    contexts: Contexts,
    /// The products of parts.
    parts: Vec<Written>,
    /// Their numbers by prototype, the bits of the scale, and colour. An instance cannot scale or mirror.
    products: HashMap<(usize, u64, Option<[u8; 3]>), usize>,
    styles: HashMap<[u8; 3], Id>,
    tree: Tree<Use>,
    product_names: Distinct,
    occurrence_names: Distinct,
    /// The largest of any part.
    uncertainty: f64,
}

impl<W: Write> Step<W> {
    pub(super) fn new(mut sink: W, title: &str) -> io::Result<Self> {
        // The date is fixed, so that the same model gives the same bytes.
        writeln!(
            sink,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Boundary representation'),'2;1');\n\
             FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'selvedge {}','selvedge','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;",
            Text(title),
            env!("CARGO_PKG_VERSION")
        )?;
        let mut out = Instances::default();
        let application = add!(out, "APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        add!(out, "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})");
        let contexts = Contexts {
            product: add!(out, "PRODUCT_CONTEXT('',{application},'mechanical')"),
            definition: add!(out, "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"),
            units: [
                add!(out, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
                add!(out, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
                add!(out, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())"),
            ],
            plane: add!(
                out,
                "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('','2D'))"
            ),
        };
        let (parts, products, styles, product_names, occurrence_names, uncertainty) = Default::default();
        let tree = Tree::new(title);
        Ok(Self { sink, out, contexts, parts, products, styles, tree, product_names, occurrence_names, uncertainty })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.take_text().try_for_each(|text| self.sink.write_all(text.as_bytes()))
    }

    fn context(&mut self, uncertainty: f64) -> Id {
        let (out, units, length) = (&mut self.out, self.contexts.units, Real(uncertainty));
        let measure = add!(
            out,
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({length}),{},'distance_accuracy_value','')",
            units[0]
        );
        add!(
            out,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({measure}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('','3D'))",
            List(units)
        )
    }

    fn frame(&mut self, motion: &Isometry3<f64>) -> Id {
        self.out.frame(&Frame { origin: motion.translation.vector, x: motion * Vector3::x(), z: motion * Vector3::z() })
    }

    /// A product whose shape is a representation of this entity, with these items. `own` is its distinct name.
    fn product(&mut self, [name, own]: [&str; 2], entity: &str, items: &[Id], context: Id) -> Written {
        let (origin, out, text) = (self.frame(&Isometry3::identity()), &mut self.out, Text(own));
        let representation = add!(out, "{entity}({text},{},{context})", List([&[origin], items].concat()));
        let product = add!(out, "PRODUCT({text},{text},'',({}))", self.contexts.product);
        add!(out, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))");
        let formation = add!(out, "PRODUCT_DEFINITION_FORMATION('','',{product})");
        let definition = add!(out, "PRODUCT_DEFINITION('design','',{formation},{})", self.contexts.definition);
        let shape = add!(out, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
        add!(out, "SHAPE_DEFINITION_REPRESENTATION({shape},{representation})");
        Written { name: name.into(), definition, representation, origin }
    }

    fn part(&mut self, item: &Item, part: &Rounded) -> Written {
        self.uncertainty = self.uncertainty.max(part.uncertainty);
        let (context, solids) =
            (self.context(part.uncertainty), self.out.solids(part, &item.name, self.contexts.plane));
        if let Some(style) = item.color.map(|color| self.style(color)) {
            let styled: Vec<_> =
                solids.iter().map(|solid| add!(self.out, "STYLED_ITEM('color',({style}),{solid})")).collect();
            add!(self.out, "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{},{context})", List(styled));
        }
        let own = self.product_names.take(&item.name);
        let written = self.product([&item.name, &own], "ADVANCED_BREP_SHAPE_REPRESENTATION", &solids, context);
        item.material.iter().for_each(|(name, density)| self.out.material(written.definition, context, name, *density));
        written
    }

    fn style(&mut self, color: [u8; 3]) -> Id {
        let out = &mut self.out;
        *self.styles.entry(color).or_insert_with(|| {
            let [red, green, blue] = color.map(|level| Real(f64::from(level) / 255.0));
            let colour = add!(out, "COLOUR_RGB('',{red},{green},{blue})");
            let paint = add!(out, "FILL_AREA_STYLE_COLOUR('',{colour})");
            let fill = add!(out, "FILL_AREA_STYLE('',({paint}))");
            let area = add!(out, "SURFACE_STYLE_FILL_AREA({fill})");
            let side = add!(out, "SURFACE_SIDE_STYLE('',({area}))");
            let usage = add!(out, "SURFACE_STYLE_USAGE(.BOTH.,{side})");
            add!(out, "PRESENTATION_STYLE_ASSIGNMENT(({usage}))")
        })
    }

    fn assembly(&mut self, names: [&str; 2], members: &[Occurrence]) -> Written {
        let frames: Vec<_> = members.iter().map(|(.., motion)| self.frame(motion)).collect();
        let context = self.context(self.uncertainty);
        let (whole, out) = (self.product(names, "SHAPE_REPRESENTATION", &frames, context), &mut self.out);
        for ((name, member, _), frame) in members.iter().zip(frames) {
            let (name, pair) = (Text(name), format!("{},{}", whole.definition, member.definition));
            let usage = add!(out, "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}',{name},'',{pair},$)", frame.number());
            let shape = add!(out, "PRODUCT_DEFINITION_SHAPE('','',{usage})");
            let motion = add!(out, "ITEM_DEFINED_TRANSFORMATION('','',{},{frame})", member.origin);
            let relation = add!(
                out,
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\n\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})SHAPE_REPRESENTATION_RELATIONSHIP())",
                member.representation,
                whole.representation
            );
            add!(out, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})");
        }
        whole
    }
}

impl<W: Write> Encoder<W> for Step<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let part = item.content.rounded.as_ref().ok_or(Omission::Unfit("the part has not been rounded"))?;
        if part.solids.is_empty() {
            return Err(Omission::Vanishes("STEP"));
        }
        let [low, high] = bounds(part.vertices.iter().copied());
        let (factor, motion) = similarity(&item.placement, &part.centre());
        let key = item.prototype.map(|number| (number, factor.to_bits(), item.color));
        let number = key.and_then(|key| self.products.get(&key).copied()).unwrap_or(self.parts.len());
        if number == self.parts.len() {
            let written = if factor == 1.0 { self.part(item, part) } else { self.part(item, &part.scaled(factor)) };
            self.parts.push(written);
            self.products.extend(key.map(|key| (key, number)));
        }
        let (centre, radius) = ((part.centre() * factor).into(), (high - low).norm() * factor.abs() / 2.0);
        self.tree.add(&item.groups, Use { product: groups::Product::Part(number), motion, centre, radius });
        Ok(self.flush()?)
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        // Names are given from the top down, though members have to be written first. The title gives way to all.
        let groups = groups::distinct(std::mem::take(&mut self.tree.groups));
        let (top, mut uses) = (groups.len() - 1, vec![Vec::new(); groups.len()]);
        let (mut order, mut seen, mut next) = (vec![top], vec![false; groups.len()], 0);
        while let Some(&place) = order.get(next) {
            for member in &groups[place].1 {
                uses[place].push(self.occurrence_names.take(match member.product {
                    groups::Product::Part(number) => &self.parts[number].name,
                    groups::Product::Group(inner) => {
                        order.extend((!std::mem::replace(&mut seen[inner], true)).then_some(inner));
                        &groups[inner].0
                    }
                }));
            }
            next += 1;
        }
        let mut own = vec![String::new(); groups.len()];
        order[1..].iter().for_each(|&place| own[place] = self.product_names.take(&groups[place].0));
        own[top] = self.product_names.take(&self.occurrence_names.take(&groups[top].0));

        let mut assemblies: Vec<Written> = Vec::new();
        for (place, ((name, members), uses)) in groups.into_iter().zip(uses).enumerate() {
            checkpoint();
            let placed = |(member, name): (Use, String)| match member.product {
                groups::Product::Part(number) => (name, self.parts[number].clone(), member.motion),
                groups::Product::Group(number) => (name, assemblies[number].clone(), member.motion),
            };
            let members: Vec<_> = members.into_iter().zip(uses).map(placed).collect();
            // One product in its own place needs nothing above it.
            if place < top || !matches!(&members[..], [(.., motion)] if *motion == Isometry3::identity()) {
                assemblies.push(self.assembly([&name, &own[place]], &members));
                self.flush()?;
            }
        }
        writeln!(self.sink, "ENDSEC;\nEND-ISO-10303-21;")?;
        Ok((self.sink, None))
    }
}
