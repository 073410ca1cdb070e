//! Fuzzes the reader of binary v4.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(&[&b"I\x01v4"[..], &[0; 124]].concat(), input));
