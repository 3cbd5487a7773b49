//! A map: a grid of cells, coloured by the logarithm of their value, which each also prints.

use super::axis::number;
use super::canvas::{Align, Area, Canvas, Paint};
use super::panel::{label_x, label_y};
use crate::numeric::round_significant;

/// From pale to dark, so that it stays ordered for colour-blind readers and in grey.
const RAMP: [[f64; 3]; 5] = [
    [255.0, 252.0, 232.0],
    [254.0, 227.0, 145.0],
    [250.0, 160.0, 70.0],
    [190.0, 60.0, 40.0],
    [70.0, 10.0, 50.0],
];
/// One scale for all maps, so that they can be compared: from 0.001 to 10.
const LOG_RANGE: (f64, f64) = (-3.0, 1.0);

pub(super) fn draw(canvas: &mut Canvas, cells: &[[f64; 3]], area: Area) {
    let distinct = |axis: usize| {
        let mut values: Vec<f64> = cells.iter().map(|cell| cell[axis]).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let (xs, ys) = (distinct(0), distinct(1));
    let (width, height) = (area.width / xs.len() as f64, area.height / ys.len() as f64);
    let left = |x: f64| area.left + width * xs.partition_point(|&other| other < x) as f64;
    let top =
        |y: f64| area.top + height * (ys.len() - ys.partition_point(|&other| other <= y)) as f64;
    for &[x, y, value] in cells.iter().filter(|cell| cell[2].is_finite()) {
        let level = ((libm::log10(value.abs()) - LOG_RANGE.0) / (LOG_RANGE.1 - LOG_RANGE.0))
            .clamp(0.0, 1.0);
        canvas.polygon(Area { left: left(x), top: top(y), width, height }.corners(), colour(level));
        let text =
            if value.abs() < 1e-3 { "<0.001".into() } else { number(round_significant(value, 2)) };
        let ink = if level > 0.64 { 0xfefefe } else { 0x101010 };
        canvas.text(
            (left(x) + width / 2.0, top(y) + height / 2.0),
            text.into(),
            Align::Middle,
            width - 5.0,
            Paint(ink, ink),
        );
    }
    xs.iter().for_each(|&x| label_x(canvas, area, left(x) + width / 2.0, number(x), width));
    ys.iter().for_each(|&y| label_y(canvas, area, top(y) + height / 2.0, number(y)));
}

fn colour(level: f64) -> Paint {
    let position = level * (RAMP.len() - 1) as f64;
    let below = (position as usize).min(RAMP.len() - 2);
    let channel = |i: usize| {
        (RAMP[below][i] + (position - below as f64) * (RAMP[below + 1][i] - RAMP[below][i])) as u32
    };
    let rgb = channel(0) << 16 | channel(1) << 8 | channel(2);
    Paint(rgb, rgb)
}
