//! OpenSCAD: the flat `.csg` form, which is read here, and `.scad`, which the user's own `openscad` flattens.
//!
//! Reading gives a tree of typed nodes, with all the files and fonts that it names. The geometry is worked out when a
//! part is lowered, under that part's limits and tolerance.

mod arguments;
mod curve;
mod design;
mod fonts;
mod imports;
mod lower;
mod matrix;
mod node;
mod program;
mod surface;
mod syntax;
mod text;

use std::sync::Arc;

use design::{Design, Paint};
use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Definition, Identity, Lowered, Member, Object, Recipe};
use selvedge_model::{Error, Graph, Place};

use super::{Reader, Source};

pub(super) const READER: Reader = Reader { description: "an OpenSCAD design, whose name ends in .scad or .csg", read };

/// All of a design, or what has one paint.
#[derive(Debug)]
struct Share(Arc<Design>, Option<Paint>);

impl Recipe for Share {
    fn kind(&self) -> &str {
        "design"
    }

    fn lower(&self, tolerance: f64, _air: bool) -> Result<Lowered, Error> {
        Ok(lower::part(&self.0, self.1, tolerance)?)
    }
}

fn name_of(paint: Paint) -> String {
    let Some([red, green, blue]) = paint else { return "uncoloured".into() };
    match csscolorparser::Color::from_rgba8(red, green, blue, 255).name() {
        Some("aqua") => "cyan".into(),
        Some("fuchsia") => "magenta".into(),
        Some(name) => name.replace("grey", "gray"),
        None => format!("#{red:02x}{green:02x}{blue:02x}"),
    }
}

/// A part for each colour under one group, or just one part if there is no colour.
fn objects(design: &Arc<Design>, stem: &str) -> Vec<Object> {
    let share = |name: &str, paint| {
        Object::new(name.into(), Place::Line(1), Definition::Recipe(Box::new(Share(design.clone(), paint))))
    };
    let part = |name: &str, paint: Option<Paint>| Object {
        region: Some(Identity::default()),
        color: paint.flatten(),
        ..share(name, paint)
    };
    let paints = design.paints();
    if paints.iter().all(Option::is_none) {
        return vec![part(stem, None)];
    }
    let mut objects: Vec<_> = paints.into_iter().map(|paint| part(&name_of(paint), Some(paint))).collect();
    let name = if objects.iter().any(|part| *part.name == *stem) { format!("{stem} design") } else { stem.into() };
    let members = objects.iter().map(|part| (Operator::Union, Member::new(&part.name, None))).collect();
    let whole = Object { hidden: true, ..share(&format!("all of {name}"), None) };
    let top = Object::new(name.into(), Place::Line(1), Definition::Combination(Combination::from_list(members)));
    objects.extend([Object { whole: Some(whole.name.clone()), ..top }, whole]);
    objects
}

fn read(source: &Source) -> Option<Result<Graph, Error>> {
    let of_text = |file: &str, text: &str, notes: Vec<String>| {
        let design = Design::read(&Source { file, ..*source }, text)?;
        let mut graph = Graph::new(source.file, objects(&design.into(), source.stem()));
        graph.notes = notes;
        Ok(graph)
    };
    if source.has_extension("scad") {
        let file = format!("{}, flattened", source.file);
        return Some(program::flatten(source).and_then(|(text, warnings)| of_text(&file, &text, warnings)));
    }
    let is_csg = source.has_extension("csg")
        || syntax::starts_with_node(&super::text::decode(&source.bytes[..source.bytes.len().min(4096)]));
    let unused =
        (!source.reading.definitions.is_empty()).then(|| format!("{}: -D has no effect on a .csg file", source.file));
    is_csg.then(|| of_text(source.file, &super::text::decode(source.bytes), Vec::from_iter(unused)))
}
