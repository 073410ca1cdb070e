//! Reads small databases made here, lowers their parts, and writes meshes.

mod assemblies;
mod bad_input;
mod combinations;
mod encodings;
mod limits;
mod matrices;
mod mutation;
mod records;
mod scene;
mod scripts;
mod solids;
mod twins;
mod writing;
