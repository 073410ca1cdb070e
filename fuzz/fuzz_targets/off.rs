//! Fuzzes the reader of OFF.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"OFF\n", input));
