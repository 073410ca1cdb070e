//! BRL-CAD databases.

use std::ffi::{c_char, c_void};

use selvedge::{Grouping, Model, Selection};

use crate::arguments::{self, answer, slice, text, texts};
use crate::handles::{Arena, Handle, Texts, find, register};
use crate::status::{Status, invalid};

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

struct PartList {
    parts: Vec<selvedge::Part>,
    _arena: Arena,
}

/// Reads a BRL-CAD database in any of its four encodings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_open(path: *const c_char, model: *mut Handle) -> Status {
    unsafe { answer(model, || Ok(register(Model::open(arguments::path(path)?)?))) }
}

/// Reads a database from memory. `name` stands for it in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_parse(
    name: *const c_char,
    data: *const c_void,
    size: usize,
    model: *mut Handle,
) -> Status {
    unsafe {
        answer(model, || Ok(register(Model::from_bytes(text("name", name)?, slice("data", data.cast(), size)?)?)))
    }
}

/// What could not be read in a file that is partly sound, each with its place and cause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_warnings(model: Handle, warnings: *mut Texts) -> Status {
    unsafe { answer(warnings, || Ok(Texts::new(find::<Model>(model)?.warnings()))) }
}

/// One object as a whole, without its air.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_shape(model: Handle, object: *const c_char, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || Ok(register(find::<Model>(model)?.shape(text("object", object)?)?))) }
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
        let grouping = match unsafe { text("grouping", grouping) }? {
            "instances" => Grouping::Instances,
            "regions" => Grouping::Regions,
            "fused" => Grouping::Fused,
            other => return Err(invalid(format!("there is no grouping {other:?}"))),
        };
        let objects = unsafe { texts("objects", objects, object_count) }?;
        let selection = objects.into_iter().fold(Selection::new().grouping(grouping).air(air), Selection::object);
        let (parts, mut arena) = (find::<Model>(model)?.parts(&selection)?, Arena::default());
        let (items, count) = arena.each(&parts, |arena, part| Part {
            name: arena.text(part.name()),
            path: arena.text(part.path()),
            color: part.color().map_or(std::ptr::null(), |color| arena.keep(color).0),
            region_id: part.region_id(),
            material_id: part.material_id(),
        });
        Ok(Parts { handle: register(PartList { parts, _arena: arena }), items, count })
    };
    unsafe { answer(parts, list) }
}

/// The shape of one part of a list, in its place. A corrupt or missing object is an error only here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_part_shape(parts: Handle, index: usize, shape: *mut Handle) -> Status {
    let missing = || invalid(format!("there is no part {index}"));
    unsafe { answer(shape, || Ok(register(find::<PartList>(parts)?.parts.get(index).ok_or_else(missing)?.shape()?))) }
}
