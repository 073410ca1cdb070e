//! Fuzzes the reader of OpenSCAD's `.csg`, and the constructions that it asks for.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_named("input.csg", input));
