//! Fuzzes the reader of 3MF, with the input as an archive and as the model in one.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_3mf(input));
