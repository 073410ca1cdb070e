//! The limits on input. They lie far above real models, and `docs/formats.md` states them for users.

/// Bytes in a file.
pub const FILE_BYTES: u64 = 1 << 30;

/// Bytes from a stream. Its size is known only once it is in memory, so the limit is lower than a file's.
pub const STREAM_BYTES: u64 = 128 << 20;

/// Significant digits of a decimal number.
pub const DIGITS: usize = 1000;

/// A number is smaller in size than ten to this power.
pub const LARGEST_EXPONENT: i64 = 100;

/// A number other than zero is at least ten to this power in size.
pub const SMALLEST_EXPONENT: i64 = -400;

/// Planes of an arbn.
pub const PLANES: usize = 2000;

/// Levels of submodels within each other.
pub const SUBMODELS: usize = 16;

/// Words of one command of an MGED script, with the lines that answer its prompts.
pub const WORDS: usize = 10_000_000;

/// Characters that the patterns of such a script compare, and members that its edits go over.
pub const STEPS: usize = 100_000_000;

/// Names that those patterns stand for.
pub const MATCHES: usize = 1_000_000;

/// Problems listed for one file. Reading stops at the next one.
pub const PROBLEMS: usize = 10_000;

/// Nodes of an OpenSCAD file.
pub const NODES: usize = 1_000_000;

/// Levels of nodes within each other.
pub const LEVELS: usize = 20_000;

/// Faces and sides that the polygons, text and meshes of one OpenSCAD design come to, counting each use. Also the
/// triangles of one ebm, vol or dsp.
pub const FACES: usize = 4_000_000;

/// Corners of one face of a mesh.
pub const CORNERS: usize = 100_000;

/// Levels of XML elements, brackets, complemented cells, entities or included files within each other.
pub const NESTING: usize = 100;

/// Bytes that the entities or the included files of one model come to, counting each use.
pub const EXPANSION: usize = 64 << 20;

/// Sides of surfaces in all the cells of one model, or primitives in all its volumes, counting each use.
pub const SIDES: usize = 5_000_000;

/// Listed elements of all the lattices of one model, and the numbers that the shortcuts of a deck stand for.
pub const ENTRIES: usize = 20_000_000;

/// Elements that the loops of a GDML file come to, and the same for the copies of its volumes.
pub const COPIES: usize = 1_000_000;

/// How many times over the instances of a STEP file may be read, counting each use.
pub const REREADINGS: usize = 50;

/// Terms of one polynomial of exact JSON.
pub const TERMS: usize = 500;

/// A power of one variable there.
pub const POWER: usize = 12;

/// Digits of a coefficient there.
pub const COEFFICIENT_DIGITS: usize = 10_000;
