//! Legends go below their panels, where they can hide no data.

use super::canvas::{Align, Canvas, FONT_SIZE, Paint, text_width};
use super::panel::LINE_WIDTH;
use crate::experiments::kit::figure::Series;

const SAMPLE_WIDTH: f64 = 26.0;
const GAP: f64 = 16.0;
const LINE_HEIGHT: f64 = 19.0;

/// Sets the entries in centred lines, and returns where the last one ends.
pub(super) fn draw(
    canvas: &mut Canvas,
    entries: &[&Series],
    left: f64,
    mut top: f64,
    width: f64,
) -> f64 {
    let room = width - SAMPLE_WIDTH - 5.0;
    let entry_width = |series: &Series| {
        SAMPLE_WIDTH
            + 5.0
            + series.label.as_ref().map_or(0.0, |label| text_width(label, FONT_SIZE).min(room))
    };
    let line_width =
        |line: &[&Series]| line.iter().map(|series| entry_width(series) + GAP).sum::<f64>() - GAP;
    let mut rest = entries;
    while !rest.is_empty() {
        let fitting = (2..=rest.len())
            .take_while(|&count| line_width(&rest[..count]) <= width)
            .last()
            .unwrap_or(1);
        let (line, later) = rest.split_at(fitting);
        let (mut x, y) = (left + (width - line_width(line)) / 2.0, top + LINE_HEIGHT / 2.0);
        for series in line {
            canvas.path(
                vec![(x, y), (x + SAMPLE_WIDTH, y)],
                Paint::of(series.ink),
                LINE_WIDTH,
                series.line,
            );
            canvas.marker((x + SAMPLE_WIDTH / 2.0, y), series.marker, series.ink);
            if let Some(label) = &series.label {
                canvas.text(
                    (x + SAMPLE_WIDTH + 5.0, y),
                    label.clone(),
                    Align::Start,
                    room,
                    Paint::TEXT,
                );
            }
            x += entry_width(series) + GAP;
        }
        (rest, top) = (later, top + LINE_HEIGHT);
    }
    top
}
