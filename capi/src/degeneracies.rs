//! Where a shape's primitives are not in general position.

use std::ffi::c_char;

use crate::arguments::answer;
use crate::handles::{Arena, Handle, Indices, register};
use crate::options::settings;
use crate::runtime::work;
use crate::shapes::operand;
use crate::status::Status;

/// One place at which real faces of two or more primitives meet in a way that no small move would keep.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Degeneracy {
    /// "coincident-surfaces", "tangent-along-curve", "tangent-at-point", "curve-on-surface",
    /// "curve-tangent-to-surface", "concurrent-surfaces" or "singular-point".
    pub kind: *const c_char,
    /// A point of the contact, rounded.
    pub at: [f64; 3],
    /// Their places among the shape's primitives, from left to right.
    pub primitives: Indices,
    /// The name of each of those.
    pub names: *const *const c_char,
    /// Whether they meet in this way without snapping too.
    pub exact: bool,
}

/// A list of degeneracies.
#[repr(C)]
pub struct Degeneracies {
    pub handle: Handle,
    pub items: *const Degeneracy,
    pub count: usize,
}

/// Finds every degenerate contact between a shape's primitives. The operators play no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_degeneracies(shape: Handle, options: Handle, result: *mut Degeneracies) -> Status {
    let search = || {
        let (shape, options, mut arena) = (operand(shape)?, settings(options)?, Arena::default());
        let (items, count) = arena.each(work(|| shape.degeneracies_with(&options))?, |arena, found| Degeneracy {
            kind: arena.text(found.kind.name()),
            at: found.at,
            primitives: arena.indices(found.primitives.iter().map(|primitive| primitive.index)),
            names: arena.each(&found.primitives, |arena, primitive| arena.text(&primitive.name)).0,
            exact: found.exact,
        });
        Ok(Degeneracies { handle: register(arena), items, count })
    };
    unsafe { answer(result, search) }
}
