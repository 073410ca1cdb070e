//! Fuzzes the reader of STL, binary and as text.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_named("input.stl", input));
