//! The encodings in which users' files come.

use std::borrow::Cow;

/// Drops a byte-order mark, and turns UTF-16, which Windows tools write, into UTF-8.
pub(crate) fn to_utf8(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (text, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xef, 0xbb, 0xbf, text @ ..] => return text.into(),
        [0xff, 0xfe, text @ ..] => (text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] => (text, u16::from_be_bytes),
        [b'$' | b'{', 0, ..] => (bytes, u16::from_le_bytes),
        [0, b'$' | b'{', ..] => (bytes, u16::from_be_bytes),
        _ => return bytes.into(),
    };
    let characters = char::decode_utf16(text.as_chunks().0.iter().map(|&pair| unit(pair)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>().into_bytes().into()
}
