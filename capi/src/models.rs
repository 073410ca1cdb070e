//! Models that are read from files, and their parts.

use std::ffi::{c_char, c_void};

use selvedge::{Assembly, Model, Selection};

use crate::arguments::{self, answer, slice, text, texts};
use crate::handles::{Arena, Handle, Texts, find, register};
use crate::readings::way;
use crate::runtime::brief;
use crate::selections::chosen;
use crate::shapes::operand;
use crate::status::{Outcome, Status, invalid};

/// One solid of a model, not yet evaluated.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Part {
    /// The name of its region.
    pub name: *const c_char,
    /// The names from the top object down to it, each after a slash.
    pub path: *const c_char,
    /// Its red, green and blue, or null.
    pub color: *const u8,
    pub region_id: i64,
    pub material_id: i64,
}

/// The parts of a model.
#[repr(C)]
pub struct Parts {
    pub handle: Handle,
    pub items: *const Part,
    pub count: usize,
}

/// What a SelvedgePart leaves out.
#[repr(C)]
pub struct Codes {
    pub handle: Handle,
    /// Not 0 for a region of air.
    pub aircode: i64,
    /// The percentage of the region that is solid.
    pub los: i64,
    /// Its material's name, or null.
    pub material_name: *const c_char,
    /// The rows of the map from its region's coordinates to those of the top object.
    pub placement: [[f64; 4]; 4],
}

struct PartList {
    parts: Vec<selvedge::Part>,
    assembly: Option<Assembly>,
    _arena: Arena,
}

impl Parts {
    fn new(parts: Vec<selvedge::Part>, assembly: Option<Assembly>) -> Self {
        let mut arena = Arena::default();
        let (items, count) = arena.each(&parts, |arena, part| Part {
            name: arena.text(part.name()),
            path: arena.text(part.path()),
            color: part.color().map_or(std::ptr::null(), |color| arena.keep(color).0),
            region_id: part.region_id(),
            material_id: part.material_id(),
        });
        Self { handle: register(PartList { parts, assembly, _arena: arena }), items, count }
    }
}

fn part(parts: Handle, index: usize) -> Outcome<selvedge::Part> {
    find::<PartList>(parts)?.parts.get(index).cloned().ok_or_else(|| invalid(format!("there is no part {index}")))
}

pub fn assembly(parts: Handle) -> Outcome<Assembly> {
    find::<PartList>(parts)?.assembly.clone().ok_or_else(|| invalid("the parts are not from selvedge_model_select()"))
}

/// Reads a BRL-CAD database or MGED script, an OpenSCAD design, a STEP file, a mesh, or a model of OpenMC, MCNP or GDML.
/// For a name that ends in .scad, it runs `openscad`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_open(path: *const c_char, model: *mut Handle) -> Status {
    unsafe { selvedge_model_open_with(path, 0, model) }
}

/// The same, in the way that a reading says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_open_with(path: *const c_char, reading: Handle, model: *mut Handle) -> Status {
    let read = || {
        let (path, reading) = (unsafe { arguments::path(path) }?, way(reading)?);
        brief(|| Model::open_with(path, &reading)).map(register)
    };
    unsafe { answer(model, read) }
}

/// Reads a model from memory. `name` stands for it in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_parse(
    name: *const c_char,
    data: *const c_void,
    size: usize,
    model: *mut Handle,
) -> Status {
    unsafe { selvedge_model_parse_with(name, data, size, 0, model) }
}

/// The same, in the way that a reading says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_parse_with(
    name: *const c_char,
    data: *const c_void,
    size: usize,
    reading: Handle,
    model: *mut Handle,
) -> Status {
    unsafe {
        answer(model, || {
            let (name, data, reading) = (text("name", name)?, slice("data", data.cast(), size)?, way(reading)?);
            brief(|| Model::from_bytes_with(name, data, &reading)).map(register)
        })
    }
}

/// The model whose one part is the "union", "intersection" or "difference" of some models, each taken whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_combine(
    boolean: *const c_char,
    models: *const Handle,
    count: usize,
    result: *mut Handle,
) -> Status {
    let combine = || {
        let models = unsafe { slice("models", models, count) }?.iter().map(|&model| find::<Model>(model));
        let (boolean, models) = (unsafe { text("boolean", boolean) }?.parse()?, models.collect::<Outcome<Vec<_>>>()?);
        Ok(register(Model::combine(boolean, models.iter().map(|model| &**model))?))
    };
    unsafe { answer(result, combine) }
}

/// The model whose parts are some shapes or solids, with these names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_of_shapes(
    names: *const *const c_char,
    shapes: *const Handle,
    count: usize,
    model: *mut Handle,
) -> Status {
    let gather = || {
        let (names, shapes) = unsafe { (texts("names", names, count)?, slice("shapes", shapes, count)?) };
        let shapes = shapes.iter().map(|&shape| operand(shape)).collect::<Outcome<Vec<_>>>()?;
        brief(|| Model::of_shapes(names.into_iter().zip(shapes))).map(register)
    };
    unsafe { answer(model, gather) }
}

/// The union of a model's top-level objects, without their air.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_whole(model: Handle, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || find::<Model>(model).and_then(|model| brief(|| model.whole())).map(register)) }
}

/// What could not be read in a file that is partly sound, each with its place and cause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_warnings(model: Handle, warnings: *mut Texts) -> Status {
    unsafe { answer(warnings, || Ok(Texts::new(find::<Model>(model)?.warnings()))) }
}

/// One object as a whole, without its air.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_shape(model: Handle, object: *const c_char, shape: *mut Handle) -> Status {
    unsafe {
        answer(shape, || {
            let (model, object) = (find::<Model>(model)?, text("object", object)?);
            brief(|| model.shape(object)).map(register)
        })
    }
}

/// Lists the parts under some objects, or with none under the top-level ones. `grouping` says what makes one part:
/// "instances" for each path down to a region, "regions" for each region in its own coordinates, or "fused" for each
/// object. `air` includes the regions of air.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_parts(
    model: Handle,
    objects: *const *const c_char,
    object_count: usize,
    grouping: *const c_char,
    air: bool,
    parts: *mut Parts,
) -> Status {
    let list = || {
        let grouping = unsafe { text("grouping", grouping) }?.parse()?;
        let objects = unsafe { texts("objects", objects, object_count) }?;
        let selection = objects.into_iter().fold(Selection::new().grouping(grouping).air(air), Selection::object);
        Ok(Parts::new(find::<Model>(model)?.parts(&selection)?, None))
    };
    unsafe { answer(parts, list) }
}

/// The shape of one part of a list, in its place. A corrupt or missing object is an error only here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_part_shape(parts: Handle, index: usize, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || part(parts, index).and_then(|part| brief(|| part.shape())).map(register)) }
}

/// Lists the parts of a selection, for selvedge_run() too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_select(model: Handle, selection: Handle, parts: *mut Parts) -> Status {
    let list = || {
        let assembly = find::<Model>(model)?.assembly(&chosen(selection)?)?;
        Ok(Parts::new(assembly.parts().collect(), Some(assembly)))
    };
    unsafe { answer(parts, list) }
}

/// How many parts a selection has, up to UINT64_MAX. Without paths and exclusions, none is listed for this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_count(model: Handle, selection: Handle, count: *mut u64) -> Status {
    unsafe { answer(count, || Ok(find::<Model>(model)?.count(&chosen(selection)?)?)) }
}

/// For a list from selvedge_model_select(): the faulty members above its parts, and what had no effect in its selection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_parts_warnings(parts: Handle, warnings: *mut Texts) -> Status {
    unsafe { answer(warnings, || assembly(parts).map(|all| Texts::new(all.faults().iter().chain(all.warnings())))) }
}

/// The further facts of one part of a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_part_codes(parts: Handle, index: usize, codes: *mut Codes) -> Status {
    let tell = || {
        let (part, mut arena) = (part(parts, index)?, Arena::default());
        let material_name = part.material_name().map_or(std::ptr::null(), |name| arena.text(name));
        let (aircode, los, placement) = (part.aircode(), part.los(), part.placement().matrix());
        Ok(Codes { handle: register(arena), aircode, los, material_name, placement })
    };
    unsafe { answer(codes, tell) }
}
