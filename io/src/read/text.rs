//! Turns text, however an editor saved it, into UTF-8 with plain line feeds.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a whole file. UTF-16 is known by its mark, or by the zero half of its first two characters.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, 0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let text = if encoding != UTF_8 {
        encoding.decode_without_bom_handling(bytes).0
    } else {
        // DOS ends a file with Ctrl-Z.
        let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
        let by_line = |_| bytes.split_inclusive(|&byte| byte == b'\n').map(name).collect::<String>().into();
        std::str::from_utf8(bytes).map_or_else(by_line, Cow::Borrowed)
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

/// Decodes a name or a line: as UTF-8 if it is that, and otherwise as Windows' superset of Latin-1.
pub fn name(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Decodes a field that ends at its first NUL, if it has one.
pub fn field(bytes: &[u8]) -> Cow<'_, str> {
    name(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

/// The first line that is neither blank nor a comment.
pub fn first_line(text: &str) -> Option<&str> {
    text.lines().map(str::trim_ascii).find(|line| !line.is_empty() && !line.starts_with('#'))
}
