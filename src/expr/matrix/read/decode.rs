//! From the bytes of a file to text whose lines end in a line feed.

use crate::context::{Error, Result};

/// A byte-order mark, or else the zero bytes of the first character, tell the encoding. A byte of a legacy code page
/// becomes a replacement character, which is harmless in a title and an error in an entry.
pub(super) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(Error::InvalidArgument("the file is a workbook or an archive; save the table as CSV".into()));
        }
        [0x1f, 0x8b, ..] => return Err(Error::InvalidArgument("the file is compressed; unpack it first".into())),
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(String::from_utf8_lossy(bytes).into_owned()),
    };
    let mut text =
        text.ok_or_else(|| Error::InvalidArgument("the file begins as UTF-16 or UTF-32, but is not".into()))?;
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Byte-order marks, spaces without width, and the end-of-file mark of DOS.
    text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).collect::<std::result::Result<_, _>>().ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}
