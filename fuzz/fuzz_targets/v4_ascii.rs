//! Fuzzes the reader of ASCII v4.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"I 1 v4\nt\n", input));
