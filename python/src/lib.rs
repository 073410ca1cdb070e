//! The native half of the Python package. It deals in plain tuples and lists, and `selvedge/` gives those their classes.

mod assemblies;
mod calls;
mod errors;
mod geometry;
mod models;
mod numbers;
mod shapes;
mod solids;
mod solvers;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::assemblies::{Conformal, Flaw, write_whole};
    #[pymodule_export]
    use crate::calls::set_threads;
    #[pymodule_export]
    use crate::models::{Assembly, Model, Part};
    #[pymodule_export]
    use crate::shapes::{Profile, Shape, Transform};
    #[pymodule_export]
    use crate::solids::{Solid, to_bytes, write};
    #[pymodule_export]
    use crate::solvers::{arrange, implicitize, roots, solve, solve_box, solve_numeric, trace};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
