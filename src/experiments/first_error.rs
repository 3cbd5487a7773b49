//! Where a retry moves the first error, against the power and the length.

use super::kit::prelude::*;
use super::kit::sweep::{Event, Grid, POINT, Retry, Sweep, point_label};
use super::kit::trend::{Trend, ends, falls, panel, with_shares};
use crate::select::paper;

const FATES: [(&str, Event); 4] = [
    ("delay", Retry::delayed),
    ("unchanged", |retry| retry.after == retry.before),
    ("advance", |retry| retry.after < retry.before),
    ("corrected", Retry::corrected),
];
const POSITION_BINS: u64 = 32;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FirstError {
    cases: List<Case>,
    gamma_db: Grid,
    lengths: Trend,
    stop: Budget,
}

impl Experiment for FirstError {
    fn check(&self) -> Result<()> {
        self.lengths.check()
    }

    fn run(&self, simulator: &Simulator) -> Result<Outcome> {
        let (mut curves, mut shapes, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        let grid = &self.gamma_db;
        for point in points(&self.cases)? {
            let sweep = Sweep::run(
                simulator,
                &point,
                &grid.and(&[paper::power(&point).gamma()]),
                self.stop.at(&point),
            )?;
            curves.extend((0..grid.len()).map(|power| {
                with_shares(
                    row![..sweep.row(), "gamma_db" => sweep.gammas[power]],
                    &sweep,
                    power,
                    &FATES,
                )
            }));
            let delays = sweep.bootstrap(&[Retry::delayed]);
            let hump = delays
                .estimate(|means| grid.peak(means).height - means[0].max(means[grid.len() - 1]));
            shapes.push(sweep.row().with_interval("hump", hump));
            positions.extend((0..=POSITION_BINS).map(|bin| {
                let bits = bin * point.code().n() as u64 / POSITION_BINS;
                let share = |position: fn(Retry) -> u64| {
                    Proportion::new(
                        sweep.retries(grid.len()).filter(|&retry| position(retry) < bits).count()
                            as u64,
                        sweep.failures(),
                    )
                };
                row![..sweep.row(), "position" => bin as f64 / POSITION_BINS as f64]
                    .with_interval("first_pass", share(|retry| retry.before))
                    .with_interval("retry", share(|retry| retry.after))
            }));
        }
        let lengths = self.lengths.rows(simulator, self.stop, |sweep, row| {
            let fates = sweep.bootstrap(&[FATES[0].1, FATES[1].1]);
            with_shares(row, sweep, 0, &FATES).with_interval(
                "distance",
                fates.estimate(|means| means.iter().map(|mean| (mean - 0.5).abs()).sum()),
            )
        })?;
        let (curves, shapes) =
            (Dataset::new("first_error", curves), Dataset::new("first_error_shape", shapes));
        let (positions, lengths) = (
            Dataset::new("first_error_positions", positions),
            Dataset::new("first_error_lengths", lengths),
        );

        let equal_ebn0 = lengths.only("equal", "ebn0");
        let claims = vec![
            Claim::paper(
                "Abstract, contributions",
                "The delay probability is not monotonic in the power",
            )
            .measured(format!(
                "its maximum is {} above both ends of the sweep",
                span(shapes.reals("hump"))
            ))
            .judged(
                "the maximum is above both ends",
                shapes.estimates("hump"),
                |hump| Check::at_least(hump, 1e-9),
            ),
            Claim::paper(
                "Preliminaries, cited",
                "On a fixed channel, P(delay) and P(unchanged) approach 1/2 as N grows",
            )
            .measured(format!(
                "their summed distance from 1/2 goes {}",
                ends(&equal_ebn0, "distance")
            ))
            .judged(
                "the distance falls from each length to the next; no simulation can show the limit",
                falls(&equal_ebn0, "distance"),
                |fall| Check::at_least(fall, 0.0),
            ),
        ];
        Ok(Outcome {
            figures: figures(&curves, &positions, &lengths),
            datasets: vec![curves, shapes, positions, lengths],
            claims,
        })
    }
}

fn figures(curves: &Dataset, positions: &Dataset, lengths: &Dataset) -> Vec<Figure> {
    let fates = curves.groups(POINT).into_iter().map(|rows| {
        let series = FATES.iter().enumerate().map(|(i, (name, _))| {
            Series::measured(&rows, "gamma_db", &format!("p_{name}"))
                .ink(Ink::Colour(i))
                .label(*name)
        });
        Panel::new(
            point_label(&rows),
            Axis::log("perturbation power γ (dB)"),
            Axis::linear("share of SC failures").from(0.0).to(1.0),
        )
        .with(series)
    });
    let places = positions.groups(POINT).into_iter().map(|rows| {
        Panel::new(
            point_label(&rows),
            Axis::linear("position in the word, i / N").from(0.0).to(1.0),
            Axis::linear("share with an error before it").from(0.0).to(1.02),
        )
        .with([
            Series::measured(&rows, "position", "first_pass")
                .ink(Ink::Colour(0))
                .label("first pass, τ_{0}"),
            Series::measured(&rows, "position", "retry").ink(Ink::Colour(1)).label("retry, τ_{1}"),
        ])
    });
    let limits =
        [
            ("Delay", "p_delay", 0.5),
            ("Unchanged", "p_unchanged", 0.5),
            ("Advance", "p_advance", 0.0),
        ]
        .map(|(title, column, limit)| {
            panel(lengths, title, column, Axis::linear("share of SC failures"))
                .with([Series::level(limit, Line::Dashed).label("claimed limit")])
        });
    vec![
        Figure::new(
            "first_error",
            "What one retry does to the first error, with 95% intervals. Corrected frames are part of the delayed ones.",
            fates,
        ),
        Figure::new(
            "first_error_positions",
            "Where the first error falls, at the paper's power. The retry's curve ends below 1 by the share of frames that it corrects.",
            places,
        ),
        Figure::new(
            "first_error_lengths",
            "The three fates against the length, at the paper's power, with 95% intervals.",
            limits,
        ),
    ]
}
