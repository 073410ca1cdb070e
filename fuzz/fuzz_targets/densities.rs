//! Fuzzes the reader of tables of densities.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = selvedge_io::parse_densities("input", input);
});
