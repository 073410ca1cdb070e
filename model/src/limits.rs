//! The limits on a model's trees. They lie far above real models, and `docs/formats.md` states them for users.

/// Members of a tree, counting each use. This bounds the depth of nesting too.
pub const MEMBERS: usize = 1_000_000;

/// Operations made by distributing the Booleans above regions over their parts.
pub const DISTRIBUTED_OPERATIONS: usize = 1_000_000;

/// Levels of universes within each other.
pub const UNIVERSE_LEVELS: usize = 100;

/// Cells and blocks of lattices that are looked at, counting each once for each different way in which it is cut.
pub const CUTS: usize = 3_000_000;

/// Bits in the numerator or denominator of an entry of a product of matrices.
pub const PLACEMENT_BITS: u32 = 16_384;

/// Whether an entry of a matrix is past [`PLACEMENT_BITS`].
pub(crate) fn is_too_long(entry: &rug::Rational) -> bool {
    entry.numer().significant_bits().max(entry.denom().significant_bits()) > PLACEMENT_BITS
}
