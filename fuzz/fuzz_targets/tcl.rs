//! Fuzzes the reader of Tcl ASCII.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"title t\n", input));
