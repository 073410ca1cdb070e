//! Fuzzes the reader of binary v5.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"\x76\x01\0\0\0\0\x01\x35", input));
