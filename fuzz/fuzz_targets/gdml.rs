//! Fuzzes the reader of GDML, and the walk through its volumes.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_cells("input.gdml", input));
