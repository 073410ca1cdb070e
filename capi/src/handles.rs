//! The table of objects. A handle is a slot and its generation, so a freed one is told from a later one in its slot.

use std::any::{Any, type_name};
use std::ffi::c_char;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use crate::status::{Failure, Outcome, Status, c_string, guard};

/// Names an object.
pub type Handle = u64;

type Table = SlotMap<DefaultKey, Arc<dyn Any + Send + Sync>>;

static TABLE: Mutex<Option<Table>> = Mutex::new(None);

fn table() -> MutexGuard<'static, Option<Table>> {
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `None` for a number that no handle is, though it would lead to a slot.
fn key(handle: Handle) -> Option<DefaultKey> {
    Some(KeyData::from_ffi(handle)).filter(|key| key.as_ffi() == handle).map(Into::into)
}

fn stale(handle: Handle) -> Failure {
    Failure(
        Status::InvalidHandle,
        if handle == 0 { "a handle is 0" } else { "a handle was freed, or never made" }.into(),
    )
}

pub fn register(object: impl Any + Send + Sync) -> Handle {
    table().get_or_insert_default().insert(Arc::new(object)).data().as_ffi()
}

pub fn find<T: Any + Send + Sync>(handle: Handle) -> Outcome<Arc<T>> {
    let object = table().as_ref().and_then(|table| table.get(key(handle)?).cloned()).ok_or_else(|| stale(handle))?;
    object.downcast().map_err(|_| {
        let kind = type_name::<T>().rsplit(':').next().unwrap_or_default();
        Failure(Status::InvalidHandle, format!("a handle is of another kind than {kind}"))
    })
}

/// Frees an object. Freeing 0 does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_free(handle: Handle) -> Status {
    guard(|| {
        // The object is dropped after the table is unlocked.
        let object = table().as_mut().and_then(|table| table.remove(key(handle)?));
        if object.is_some() || handle == 0 { Ok(()) } else { Err(stale(handle)) }
    })
}

/// How many objects have not been freed.
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_handle_count() -> usize {
    table().as_ref().map_or(0, SlotMap::len)
}

/// Owns the arrays that a result points to.
#[derive(Default)]
pub struct Arena(Vec<Box<dyn Any>>);

// It holds numbers, text and pointers to its own blocks, and once it is registered it is only ever dropped.
unsafe impl Send for Arena {}
unsafe impl Sync for Arena {}

impl Arena {
    pub fn keep<T: Copy + 'static>(&mut self, items: impl IntoIterator<Item = T>) -> (*const T, usize) {
        let items: Vec<T> = items.into_iter().collect();
        let view = (items.as_ptr(), items.len());
        self.0.push(Box::new(items));
        view
    }

    /// For items that have arrays of their own.
    pub fn each<T, U: Copy + 'static>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut convert: impl FnMut(&mut Self, T) -> U,
    ) -> (*const U, usize) {
        let items: Vec<U> = items.into_iter().map(|item| convert(self, item)).collect();
        self.keep(items)
    }

    pub fn text(&mut self, text: &str) -> *const c_char {
        self.keep(c_string(text).into_bytes_with_nul()).0.cast()
    }

    pub fn indices(&mut self, items: impl IntoIterator<Item = usize>) -> Indices {
        let (items, count) = self.keep(items);
        Indices { items, count }
    }
}

/// Places in some array.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Indices {
    pub items: *const usize,
    pub count: usize,
}

/// A list of texts.
#[repr(C)]
pub struct Texts {
    pub handle: Handle,
    pub items: *const *const c_char,
    pub count: usize,
}

impl Texts {
    pub fn new(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut arena = Arena::default();
        let (items, count) = arena.each(texts, |arena, text| arena.text(text.as_ref()));
        Self { handle: register(arena), items, count }
    }
}
