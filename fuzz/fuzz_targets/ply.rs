//! Fuzzes the reader of PLY.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"ply\n", input));
