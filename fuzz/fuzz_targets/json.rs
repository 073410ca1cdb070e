//! Fuzzes the reader of exact JSON, and the import of its solids.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_boundaries(input));
