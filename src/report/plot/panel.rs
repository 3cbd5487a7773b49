//! One panel: frame, grid, labels and curves.

use super::axis::{Ruler, Tick};
use super::canvas::{Align, Area, Canvas, FONT_SIZE, Paint, Spot, text_width};
use super::map;
use crate::experiments::kit::figure::{Label, Line, Marker, Panel, Scale, Series};

pub(super) const LINE_WIDTH: f64 = 1.5;
const LABEL_GAP: f64 = 6.0;

pub(super) fn draw(canvas: &mut Canvas, panel: &Panel, letter: Option<char>, outer: Area) {
    let area = Area {
        left: outer.left + 62.0,
        top: outer.top + 26.0,
        width: outer.width - 74.0,
        height: outer.height - 70.0,
    };
    let prefix = letter.map(|letter| format!("({letter}) ")).unwrap_or_default();
    let title = match &panel.title {
        Label::Notation(text) => Label::Notation(prefix + text),
        Label::Verbatim(text) => Label::Verbatim(prefix + text),
    };
    canvas.text((area.left, outer.top + 13.0), title, Align::Title, area.width + 8.0, Paint::TEXT);
    canvas.text(
        (area.left + area.width / 2.0, area.bottom() + 31.0),
        panel.x.label.clone(),
        Align::Middle,
        area.width,
        Paint::TEXT,
    );
    canvas.text(
        (outer.left + 11.0, area.top + area.height / 2.0),
        panel.y.label.clone(),
        Align::Upright,
        area.height + 30.0,
        Paint::TEXT,
    );
    if panel.cells.is_empty() {
        let plot = Plot::new(panel, area);
        plot.grid(canvas);
        panel.series.iter().for_each(|series| plot.series(canvas, series));
    } else {
        map::draw(canvas, &panel.cells, area);
    }
    canvas.outline(area.corners(), Paint::FRAME, 0.9);
}

pub(super) fn label_x(canvas: &mut Canvas, area: Area, x: f64, label: String, room: f64) {
    canvas.text((x, area.bottom() + 12.0), label.into(), Align::Middle, room, Paint::TEXT);
}

pub(super) fn label_y(canvas: &mut Canvas, area: Area, y: f64, label: String) {
    canvas.text((area.left - 5.0, y), label.into(), Align::End, 40.0, Paint::TEXT);
}

/// As many as leave a gap between their labels.
fn ticks_across(ruler: &Ruler, width: f64) -> Vec<Tick> {
    let extent = |tick: &Tick| {
        let half = text_width(&tick.label.clone()?.into(), FONT_SIZE) / 2.0;
        let middle = ruler.fraction(tick.value) * width;
        Some((middle - half, middle + half))
    };
    let have_room = |ticks: &Vec<Tick>| {
        let extents = Vec::from_iter(ticks.iter().filter_map(extent));
        extents.windows(2).all(|pair| pair[0].1 + LABEL_GAP <= pair[1].0)
    };
    let most = (width / 36.0).min(10.0) as usize;
    (3..=most)
        .rev()
        .map(|most| ruler.ticks(most))
        .find(have_room)
        .unwrap_or_else(|| ruler.ticks(most))
}

struct Plot {
    x: Ruler,
    y: Ruler,
    logarithmic: bool,
    area: Area,
}

impl Plot {
    fn new(panel: &Panel, area: Area) -> Self {
        let points = || panel.series.iter().flat_map(|series| &series.points);
        let levels = panel.series.iter().filter_map(|series| series.level);
        Self {
            x: Ruler::new(&panel.x, points().flat_map(|(x, _)| [x.value, x.low, x.high])),
            y: Ruler::new(
                &panel.y,
                points().flat_map(|(_, y)| [y.value, y.low, y.high]).chain(levels),
            ),
            logarithmic: panel.y.scale == Scale::Log,
            area,
        }
    }

    fn spot(&self, (x, y): Spot) -> Spot {
        (self.area.left + x * self.area.width, self.area.bottom() - y * self.area.height)
    }

    fn grid(&self, canvas: &mut Canvas) {
        let mut rule = |from, to, major: bool| {
            canvas.path(
                vec![self.spot(from), self.spot(to)],
                Paint::GRID,
                if major { 1.0 } else { 0.4 },
                Line::Solid,
            );
        };
        let (across, up) = (ticks_across(&self.x, self.area.width), self.y.ticks(8));
        for tick in &across {
            rule(
                (self.x.fraction(tick.value), 0.0),
                (self.x.fraction(tick.value), 1.0),
                tick.label.is_some(),
            );
        }
        for tick in &up {
            rule(
                (0.0, self.y.fraction(tick.value)),
                (1.0, self.y.fraction(tick.value)),
                tick.label.is_some(),
            );
        }
        for (value, label) in across.into_iter().filter_map(|tick| Some((tick.value, tick.label?)))
        {
            label_x(canvas, self.area, self.spot((self.x.fraction(value), 0.0)).0, label, 50.0);
        }
        for (value, label) in up.into_iter().filter_map(|tick| Some((tick.value, tick.label?))) {
            label_y(canvas, self.area, self.spot((0.0, self.y.fraction(value))).1, label);
        }
    }

    /// Draws the parts of a line, in fractions of the panel, that lie inside it.
    fn clipped(&self, canvas: &mut Canvas, points: &[Spot], paint: Paint, width: f64, line: Line) {
        let mut pieces: Vec<Vec<Spot>> = Vec::new();
        for (from, to) in points.windows(2).filter_map(|pair| clip(pair[0], pair[1])) {
            let (from, to) = (self.spot(from), self.spot(to));
            match pieces.last_mut() {
                Some(piece)
                    if piece.last().is_some_and(|end| {
                        (end.0 - from.0).abs() + (end.1 - from.1).abs() < 1e-6
                    }) =>
                {
                    piece.push(to)
                }
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces.into_iter().for_each(|piece| canvas.path(piece, paint, width, line));
    }

    fn series(&self, canvas: &mut Canvas, series: &Series) {
        let paint = Paint::of(series.ink);
        let centres: Vec<Spot> = match series.level {
            Some(level) => vec![(0.0, self.y.fraction(level)), (1.0, self.y.fraction(level))],
            None => series
                .points
                .iter()
                .map(|(x, y)| (self.x.fraction(x.value), self.y.fraction(y.value)))
                .collect(),
        };
        self.clipped(canvas, &centres, paint, LINE_WIDTH, series.line);
        let inside =
            |(x, y): Spot| (-1e-9..=1.0 + 1e-9).contains(&x) && (-1e-9..=1.0 + 1e-9).contains(&y);
        for (&(x, y), &centre) in series.points.iter().zip(&centres) {
            let (bottom, top) = (self.y.fraction(y.low), self.y.fraction(y.high));
            if self.logarithmic && y.value == 0.0 && inside((centre.0, top)) {
                upper_bound(canvas, self.spot((centre.0, top)), paint);
            } else if inside(centre) {
                if y.low < y.high {
                    self.error_bar(
                        canvas,
                        [(centre.0, bottom.max(-1.0)), (centre.0, top)],
                        (2.2 / self.area.width, 0.0),
                        paint,
                    );
                }
                if x.low < x.high {
                    let ends = [x.low, x.high].map(|end| (self.x.fraction(end), centre.1));
                    self.error_bar(canvas, ends, (0.0, 2.2 / self.area.height), paint);
                }
                if series.marker != Marker::None {
                    canvas.marker(self.spot(centre), series.marker, series.ink);
                }
            }
        }
    }

    fn error_bar(&self, canvas: &mut Canvas, [a, b]: [Spot; 2], (dx, dy): Spot, paint: Paint) {
        let path = [
            (a.0 - dx, a.1 - dy),
            (a.0 + dx, a.1 + dy),
            a,
            b,
            (b.0 - dx, b.1 - dy),
            (b.0 + dx, b.1 + dy),
        ];
        self.clipped(canvas, &path, paint, 0.9, Line::Solid);
    }
}

/// A rate with no event: an arrow down from its upper bound.
fn upper_bound(canvas: &mut Canvas, (x, y): Spot, paint: Paint) {
    canvas.path(vec![(x - 4.5, y), (x + 4.5, y), (x, y), (x, y + 6.0)], paint, 1.3, Line::Solid);
    canvas.polygon(vec![(x - 3.5, y + 5.0), (x + 3.5, y + 5.0), (x, y + 11.0)], paint);
}

/// The part of a segment inside the unit square (Liang–Barsky).
fn clip(from: Spot, to: Spot) -> Option<(Spot, Spot)> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, end) in [(from.0, to.0), (from.1, to.1)] {
        if !(start.is_finite() && end.is_finite()) || start.max(end) < 0.0 || start.min(end) > 1.0 {
            return None;
        }
        if start != end {
            let (at_zero, at_one) = (-start / (end - start), (1.0 - start) / (end - start));
            (enter, leave) = (enter.max(at_zero.min(at_one)), leave.min(at_zero.max(at_one)));
        }
    }
    let at = |t: f64| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1));
    (enter <= leave).then(|| (at(enter), at(leave)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiments::kit::figure::Axis;

    #[test]
    fn a_narrow_panel_drops_labels_that_would_touch() {
        let ruler = Ruler::new(&Axis::length(), [1024.0, 65536.0].into_iter());
        let labels =
            |width| ticks_across(&ruler, width).iter().flat_map(|tick| &tick.label).count();
        assert_eq!([labels(560.0), labels(260.0)], [7, 4]);
    }

    #[test]
    fn a_segment_is_cut_at_the_edge_not_bent_to_it() {
        assert_eq!(clip((0.0, 0.5), (1.0, -0.5)), Some(((0.0, 0.5), (0.5, 0.0))));
        assert_eq!(clip((0.0, 1.5), (1.0, 2.0)), None);
        assert_eq!(clip((0.0, 0.5), (1.0, f64::NEG_INFINITY)), None);
    }
}
