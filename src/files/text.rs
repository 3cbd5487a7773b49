//! The one place where bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Result;
use crate::error::{bad_input, require};

/// The bytes of an input file of at most `limit_mb` megabytes; `-` is standard input.
pub(crate) fn read_bytes(path: &Path, limit_mb: u64) -> Result<Vec<u8>> {
    let (limit, name) = (limit_mb << 20, path.display());
    let unreadable = |cause| bad_input!("cannot read {name}: {cause}");
    let mut bytes = Vec::new();
    // A pipe or device reports no length, so the read itself is bounded too.
    let (file, declared): (Box<dyn Read>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let declared = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), declared)
    };
    if declared <= limit {
        file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    }
    require!(
        declared.max(bytes.len() as u64) <= limit,
        "{name} is larger than the limit of {limit_mb} MB"
    );
    Ok(bytes)
}

/// The text of an input file.
pub(crate) fn read(path: &Path, limit_mb: u64) -> Result<String> {
    decode(&read_bytes(path, limit_mb)?).map_err(|error| error.at(path.display()))
}

/// UTF-8 or UTF-16, with or without a byte-order mark. All line ends become `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            bad_input!("line {line}: not UTF-8 or UTF-16 text; save the file as UTF-8")
        })?,
    };
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
    let text =
        String::from_utf16(&units).ok().filter(|text| rest.is_empty() && !text.contains('\0'));
    text.ok_or_else(|| bad_input!("not UTF-8 or UTF-16 text; save the file as UTF-8"))
}
