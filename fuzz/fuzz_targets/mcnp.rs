//! Fuzzes the reader of MCNP, and the walk through its universes.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_cells("input.i", input));
