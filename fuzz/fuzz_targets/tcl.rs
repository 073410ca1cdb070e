//! Fuzzes the readers of Tcl ASCII and of MGED's scripts, which start alike.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise(b"title t\n", input));
