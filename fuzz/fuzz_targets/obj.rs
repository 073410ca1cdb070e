//! Fuzzes the reader of OBJ.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"o\n", input));
