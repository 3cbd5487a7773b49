//! Lines of fields, as spreadsheets, MATLAB, NumPy and people write them.

use crate::Result;
use crate::error::bad_input;

/// Cells that look like comments. A row that starts with one must be refused, not passed over.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

pub(super) struct Line {
    pub number: usize,
    pub fields: Vec<String>,
}

/// Semicolons, else tabs, else commas, else spaces part a line's fields. Comments and empty
/// lines are left out. With `one_column`, a comma is a decimal mark and parts nothing.
pub(super) fn lines(text: &str, one_column: bool) -> impl Iterator<Item = Line> {
    (1..).zip(text.lines()).filter_map(move |(number, line)| {
        let line = line
            .split(" #")
            .next()
            .unwrap_or(line)
            .trim_matches(|c: char| c != '\t' && (c.is_whitespace() || "[]".contains(c)));
        let unquoted = line.trim_start_matches(['"', '\t']);
        let spreadsheet_error = SPREADSHEET_ERRORS.iter().any(|error| unquoted.starts_with(error));
        if (unquoted.starts_with(['#', '%']) && !spreadsheet_error)
            || unquoted.starts_with("//")
            || unquoted.to_lowercase().starts_with("sep=")
        {
            return None;
        }
        let mut fields = split(line, one_column);
        while fields.last().is_some_and(String::is_empty) {
            fields.pop();
        }
        (!fields.is_empty()).then_some(Line { number, fields })
    })
}

fn split(line: &str, one_column: bool) -> Vec<String> {
    // MATLAB ends the rows of a literal with a semicolon, and Python with a bracket and a comma.
    let line = line.trim_end_matches([';', '\t']).trim_end_matches("],");
    let outside_quotes = |mark: char| line.split('"').step_by(2).any(|part| part.contains(mark));
    // In "1,5 2,5" the spaces part the fields; in "1, 5" and "Eb/N0 (dB),FER" the commas do.
    let words = || line.split_whitespace();
    let decimal_commas = words().count() > 1
        && words()
            .all(|word| number(word).is_some() && !word.ends_with(',') && !word.starts_with(','));
    let delimiter = [';', '\t', ',']
        .into_iter()
        .find(|&mark| outside_quotes(mark) && !(mark == ',' && (one_column || decimal_commas)));
    let clean = |field: &str| field.trim().trim_matches(['"', '\'']).trim().to_string();
    match delimiter {
        None => words().map(clean).collect(),
        Some(mark) if !line.contains('"') => line.split(mark).map(clean).collect(),
        Some(mark) => {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .delimiter(mark as u8)
                .from_reader(line.as_bytes());
            reader
                .records()
                .flatten()
                .next()
                .map(|record| record.iter().map(clean).collect())
                .unwrap_or_default()
        }
    }
}

/// A comma that is left inside a field is a decimal mark. NaN and infinities are numbers here.
pub(super) fn number(field: &str) -> Option<f64> {
    field.parse().ok().or_else(|| match field.to_lowercase().as_str() {
        "true" => Some(1.0),
        "false" => Some(0.0),
        other => other.replace(',', ".").replace('\u{2212}', "-").parse().ok(),
    })
}

impl Line {
    /// A title or a header: a line with no number in it.
    pub(super) fn is_words(&self) -> bool {
        self.fields.iter().all(|field| number(field).is_none())
    }

    /// A title may hold a number, but it starts with a word and is mostly words.
    pub(super) fn is_title(&self) -> bool {
        let words = self
            .fields
            .iter()
            .filter(|field| field.chars().any(char::is_alphabetic) && number(field).is_none())
            .count();
        // Something like `10x1` is a damaged value, which must not vanish as a header.
        let first = &self.fields[0];
        let damaged = !first.starts_with(char::is_alphabetic)
            && 2 * first.matches(|c: char| c.is_ascii_digit()).count() > first.len();
        !damaged && (self.is_words() || (number(first).is_none() && 2 * words >= self.fields.len()))
    }

    /// The position of the first field that is one of `names`, ignoring case and punctuation.
    pub(super) fn column(&self, names: &[&str]) -> Option<usize> {
        let bare = |field: &String| {
            field.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
        };
        self.fields.iter().position(|field| names.contains(&bare(field).as_str()))
    }

    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub(super) fn value(&self, column: usize) -> Result<f64> {
        let field = self.field(column);
        let shown: String = field.chars().take(40).collect();
        number(field).filter(|value| !value.is_nan()).ok_or_else(|| match field {
            "" => bad_input!("line {}: value {} is empty", self.number, column + 1),
            _ => {
                bad_input!("line {}: value {} is `{shown}`, not a number", self.number, column + 1)
            }
        })
    }
}
