//! Someone else's BLER curve: the output of AFF3CT, or a CSV.

use std::path::Path;

use super::delimited::{Line, lines, number};
use super::text;
use crate::error::{bad_input, require};
use crate::parse::MAX_LIST_LENGTH;
use crate::table::Estimate;
use crate::{Proportion, Result};

const MAX_OVERLAY_MB: u64 = 16;
const EBN0: &[&str] = &["ebn0", "ebn0db", "ebno", "ebnodb"];
const BLER: &[&str] = &["bler", "fer", "wer"];
const ERRORS: &[&str] = &["fe", "errors", "frameerrors", "blockerrors"];
const FRAMES: &[&str] = &["fra", "frames", "blocks"];

#[derive(Clone, Debug)]
pub(crate) struct OverlayPoint {
    pub ebn0_db: f64,
    /// It has an interval if the file has counts.
    pub bler: Estimate,
}

pub(crate) fn read(path: &Path) -> Result<Vec<OverlayPoint>> {
    parse(&text::read(path, MAX_OVERLAY_MB)?).map_err(|error| error.at(path.display()))
}

pub(super) fn parse(text: &str) -> Result<Vec<OverlayPoint>> {
    let is_aff3ct = text.lines().any(|line| line.contains("||"));
    let rows: Vec<Line> = if is_aff3ct { aff3ct_table(text) } else { lines(text, false).collect() };
    let header = rows.iter().position(|line| line.column(EBN0).is_some() && line.is_words());
    let (header, rows) = match header {
        Some(header) => (&rows[header], &rows[header + 1..]),
        None if rows.iter().all(|line| line.fields.len() == 2 && !line.is_words()) => {
            (&Line { number: 0, fields: vec![EBN0[0].into(), BLER[0].into()] }, &rows[..])
        }
        None => {
            return Err(bad_input!(
                "no column is named ebn0_db or Eb/N0; a column named SNR could also mean Es/N0, so rename it"
            ));
        }
    };
    let (ebn0, bler, counts) = (
        header.column(EBN0).unwrap_or(0),
        header.column(BLER),
        header.column(ERRORS).zip(header.column(FRAMES)),
    );
    require!(
        bler.is_some() || counts.is_some(),
        "line {}: no column is named bler or FER, nor errors and frames",
        header.number
    );
    // Our own skipped points have no frames, and are no part of a curve.
    let simulated =
        |line: &&Line| counts.is_none_or(|(_, frames)| number(line.field(frames)) != Some(0.0));
    let mut points = rows
        .iter()
        .filter(simulated)
        .map(|line| point(line, ebn0, bler, counts))
        .collect::<Result<Vec<_>>>()?;
    require!(
        (1..=MAX_LIST_LENGTH).contains(&points.len()),
        "a curve has 1 to {MAX_LIST_LENGTH} points, not {}",
        points.len()
    );
    points.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
    Ok(points)
}

fn point(
    line: &Line,
    ebn0: usize,
    bler: Option<usize>,
    counts: Option<(usize, usize)>,
) -> Result<OverlayPoint> {
    let ebn0_db = crate::EbN0Db::new(line.value(ebn0)?)
        .map_err(|error| error.at(format!("line {}", line.number)))?
        .db();
    if let Some((errors, frames)) = counts {
        let (errors, frames) = (line.value(errors)?, line.value(frames)?);
        let whole = errors.fract() == 0.0 && frames.fract() == 0.0;
        require!(
            whole && (0.0..=frames).contains(&errors) && frames < 1e18,
            "line {}: {errors} errors in {frames} frames cannot be",
            line.number
        );
        return Ok(OverlayPoint {
            ebn0_db,
            bler: Proportion::new(errors as u64, frames as u64).into(),
        });
    }
    let column = bler.unwrap_or(1);
    let percent = line.field(column).strip_suffix('%').and_then(|digits| number(digits.trim()));
    let bler = percent.map_or_else(|| line.value(column), |percent| Ok(percent / 100.0))?;
    require!(
        (0.0..=1.0).contains(&bler),
        "line {}: a BLER lies from 0 to 1, not {bler}",
        line.number
    );
    Ok(OverlayPoint { ebn0_db, bler: bler.into() })
}

/// The column names and the finished rows of AFF3CT's table. It marks a row in progress with `*`.
fn aff3ct_table(text: &str) -> Vec<Line> {
    let mut table: Vec<Line> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = without_colours(line);
        let fields = line
            .trim()
            .trim_start_matches('#')
            .split('|')
            .map(str::trim)
            .filter(|field| !field.is_empty());
        let row = Line { number, fields: fields.map(String::from).collect() };
        let is_data =
            line.contains('|') && !line.trim().starts_with('#') && !line.trim().ends_with('*');
        if if table.is_empty() { row.column(FRAMES).is_some() } else { is_data } {
            table.push(row);
        }
    }
    table
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split('\u{1b}');
    let start = parts.next().unwrap_or_default();
    parts.fold(start.to_string(), |plain, part| {
        plain + part.split_once('m').map_or("", |(_, rest)| rest)
    })
}
