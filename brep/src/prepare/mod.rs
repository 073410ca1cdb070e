//! From a tree of primitives to a scene that is ready to be evaluated: draft, snap, scene.

pub(crate) mod boxed;
pub(crate) mod draft;
pub(crate) mod scene;
pub(crate) mod snap;
