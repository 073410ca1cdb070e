//! Fuzzes the reader of STEP, and the import of its solids.
//!
//! A changed byte mostly ends in a syntax error. So most changes put another link, number or flag in the place of one.

#![no_main]

use std::ops::Range;

const NUMBERS: [&str; 12] =
    ["0.", "1.", "-1.", "2.", "0.5", "1.E-4", "1.E-9", "1.E-300", "1.E9", "-9.E99", "1.5707963267948966", "32"];

/// The places of the fields that start with one of some bytes.
fn fields(text: &[u8], starts: &[u8]) -> Vec<Range<usize>> {
    let (mut found, mut at) = (Vec::new(), 0);
    for piece in text.split(|byte| b"(,)".contains(byte)) {
        let field = piece.trim_ascii_start();
        if field.first().is_some_and(|first| starts.contains(first)) {
            found.push(at + piece.len() - field.len()..at + piece.len());
        }
        at += piece.len() + 1;
    }
    found
}

fn with_another_field(text: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut state = u64::from(seed);
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((state >> 33) as usize).checked_rem(count)
    };
    let kind = below(6)?;
    let all = fields(text, [&b"#"[..], b".", b"-0123456789"].get(kind.min(2)).filter(|_| kind < 5)?);
    let place = all[below(all.len())?].clone();
    let other = match kind {
        3 => NUMBERS[below(NUMBERS.len())?].into(),
        4 => {
            let number: f64 = std::str::from_utf8(&text[place.clone()]).ok()?.parse().ok()?;
            format!("{:E}", number + 0.1f64.powi(below(12)? as i32)).into_bytes()
        }
        _ => text[all[below(all.len())?].clone()].to_vec(),
    };
    Some([&text[..place.start], &other, &text[place.end..]].concat())
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match with_another_field(&data[..size], seed).filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(&text);
            text.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| selvedge_fuzz::exercise_boundaries(input));
