//! Frames of bits or LLRs, from text, CSV or `.npy`.

use std::path::Path;

use super::delimited::{Line, lines, number};
use super::{npy, text};
use crate::Result;
use crate::error::{bad_input, require};

const MAX_FRAMES_MB: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Bits,
    Llrs,
}

/// What a file should hold: a frame of `width` values in each row, or all values in one column.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub content: Content,
    pub width: usize,
    /// A frame in each column instead.
    pub transposed: bool,
}

impl Layout {
    /// The values of all frames, one frame after another.
    pub(crate) fn read(self, path: &Path) -> Result<Vec<f32>> {
        self.parse(&text::read_bytes(path, MAX_FRAMES_MB)?)
            .map_err(|error| error.at(path.display()))
    }

    pub(super) fn parse(self, bytes: &[u8]) -> Result<Vec<f32>> {
        require!(
            !bytes.starts_with(b"PK\x03\x04"),
            "this is a zip archive, such as .npz or .xlsx; save it as .npy or CSV"
        );
        require!(
            !bytes.starts_with(b"MATLAB "),
            "this is a .mat file; save the frames with writematrix"
        );
        let (values, columns, place) = if bytes.starts_with(npy::MAGIC) {
            let (shape, values) = npy::read(bytes)?;
            let columns = shape.get(1).copied().unwrap_or(1);
            if let Some(bad) = values.iter().position(|&value| !self.allows(value)) {
                return Err(bad_input!(
                    "element [{}, {}] is {}, {}",
                    bad / columns,
                    bad % columns,
                    values[bad],
                    self.complaint()
                ));
            }
            (values, columns, "the array".to_string())
        } else {
            self.parse_text(&text::decode(bytes)?)?
        };
        require!(!values.is_empty(), "there is no frame in it");
        let (rows, expected) = (values.len() / columns, self.expected());
        if columns == 1 && !self.transposed {
            require!(
                rows.is_multiple_of(self.width),
                "its one column has {rows} values, which is no multiple of {expected}"
            );
            return Ok(values);
        }
        if self.transposed {
            require!(
                rows == self.width,
                "there are {rows} rows, and --transpose expects {expected} in each column"
            );
            return Ok(npy::transposed(&values, rows));
        }
        let hint =
            if rows == self.width { "; if each column is a frame, pass --transpose" } else { "" };
        require!(
            columns == self.width,
            "{place} has {columns} values in a row, expected {expected}{hint}"
        );
        Ok(values)
    }

    fn expected(self) -> String {
        match self.content {
            Content::Bits => format!("k = {} bits", self.width),
            Content::Llrs => format!("N = {} LLRs", self.width),
        }
    }

    fn allows(self, value: f32) -> bool {
        if self.content == Content::Bits { value == 0.0 || value == 1.0 } else { !value.is_nan() }
    }

    fn complaint(self) -> &'static str {
        if self.content == Content::Bits { "not a bit" } else { "not a number" }
    }

    /// The values, the length of a row, and the line of the first row.
    fn parse_text(self, text: &str) -> Result<(Vec<f32>, usize, String)> {
        // "1,5" on each line cannot be frames of two values unless frames are that short.
        let pairs_at_most =
            || lines(text, false).all(|line| line.is_title() || line.fields.len() <= 2);
        let one_column =
            self.content == Content::Llrs && self.width > 2 && !self.transposed && pairs_at_most();
        let mut rows = lines(text, one_column).peekable();
        let mut header = None;
        while let Some(line) = rows.next_if(Line::is_title) {
            header = Some(line);
        }
        header = rows.next_if(|line| self.numbers_its_columns(line)).or(header);
        header.iter().try_for_each(require_columns_in_order)?;
        let bits_column = header
            .as_ref()
            .and_then(|header| header.column(&["bits"]))
            .filter(|_| self.content == Content::Bits);
        let indexed = header.is_some_and(|header| {
            header.fields.len() > 1 && header.column(&["", "frame", "index", "unnamed0"]) == Some(0)
        });

        let (mut values, mut first) = (Vec::new(), None);
        for line in rows {
            let before = values.len();
            let columns = bits_column
                .map_or(usize::from(indexed)..line.fields.len(), |column| column..column + 1);
            columns
                .into_iter()
                .try_for_each(|column| self.push_field(&line, column, &mut values))?;
            let found = values.len() - before;
            let (first_line, length) = *first.get_or_insert((line.number, found));
            require!(found > 0, "line {}: there is no value", line.number);
            if found != length {
                let (odd_line, odd) = if found == self.width && !self.transposed {
                    (first_line, length)
                } else {
                    (line.number, found)
                };
                let wanted = if length == 1 || self.transposed {
                    format!("{length} as on line {first_line}")
                } else {
                    self.expected()
                };
                return Err(bad_input!("line {odd_line} has {odd} values, expected {wanted}"));
            }
        }
        let (first_line, length) = first.unwrap_or((1, 1));
        Ok((values, length, format!("line {first_line}")))
    }

    /// The header that pandas writes for unnamed columns: 0,1,2,… and perhaps an empty corner.
    fn numbers_its_columns(self, line: &Line) -> bool {
        let labels = line.fields.strip_prefix(&[String::new()]);
        let counts_up =
            |labels: &[String]| labels.iter().enumerate().all(|(i, label)| *label == i.to_string());
        labels.map_or(line.fields.len() > 2 && counts_up(&line.fields), counts_up)
    }

    fn push_field(self, line: &Line, column: usize, values: &mut Vec<f32>) -> Result<()> {
        let field = line.field(column);
        if self.content == Content::Bits
            && !field.is_empty()
            && field.bytes().all(|digit| matches!(digit, b'0' | b'1'))
        {
            values.extend(field.bytes().map(|digit| f32::from(digit - b'0')));
            return Ok(());
        }
        let value = line.value(column)? as f32;
        require!(
            self.allows(value),
            "line {}: value {} is {}, {}",
            line.number,
            column + 1,
            number(field).unwrap_or(f64::NAN),
            self.complaint()
        );
        values.push(value);
        Ok(())
    }
}

/// Columns are read by position. If their names are numbered otherwise, as after sorting
/// `llr1, llr10, llr2`, either order could be meant.
fn require_columns_in_order(header: &Line) -> Result<()> {
    fn numbered(name: &str) -> Option<(&str, u64)> {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, name[stem.len()..].parse().ok()?))
    }
    for pair in header.fields.windows(2) {
        let backwards = numbered(&pair[0])
            .zip(numbered(&pair[1]))
            .is_some_and(|(a, b)| a.0 == b.0 && a.1 > b.1);
        require!(
            !backwards,
            "line {}: the column `{}` comes after `{}`; put the columns in order, or remove the header",
            header.number,
            pair[1],
            pair[0]
        );
    }
    Ok(())
}
