//! What one retry at the paper's power is worth in dB.

use super::kit::gain::{Redraw, crossing, resampled};
use super::kit::prelude::*;
use super::kit::sweep::{CODE, Retry, Sweep, code_label};
use crate::select::paper;

/// The gain that the paper reports.
const CLAIMED_DB: (f64, f64) = (0.05, 0.1);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CodingGain {
    cases: List<Case>,
    target_bler: List<Positive>,
    stop: Budget,
    /// How far "approximately" widens the claimed range at each end.
    slack_db: Positive,
}

impl Experiment for CodingGain {
    fn run(&self, simulator: &Simulator) -> Result<Outcome> {
        let (mut curves, mut gains) = (Vec::new(), Vec::new());
        for case in self.cases.iter() {
            let mut counts = Vec::new();
            for point in case.points()? {
                let gamma = paper::power(&point).gamma();
                let sweep = Sweep::run(simulator, &point, &[gamma], self.stop.at(&point))?;
                let rescued = sweep.count(0, Retry::rescued);
                counts.push(Counts {
                    ebn0_db: point.ebn0().db(),
                    frames: sweep.frames(),
                    rescued,
                    lost: sweep.failures() - rescued,
                });
                curves.push(
                    row![..sweep.row(), "gamma_db" => gamma, "errors" => sweep.failures() - rescued]
                        .with_interval("sc_bler", sweep.sc_bler())
                        .with_interval("pe_sc_bler", sweep.retry_bler(0))
                        .with_interval("reduction", sweep.share(0, Retry::rescued)),
                );
            }
            counts.sort_by(|a, b| a.ebn0_db.total_cmp(&b.ebn0_db));
            gains.extend(self.target_bler.iter().map(|&Positive(target)| {
                let gain = resampled(|redraw| {
                    let [sc, retry] = crossings(&counts, target, redraw);
                    sc - retry
                });
                row!["n" => case.code.0.n, "k" => case.code.0.k, "target_bler" => target]
                    .with_interval(
                        "sc_ebn0_db",
                        resampled(|redraw| crossings(&counts, target, redraw)[0]),
                    )
                    .with_interval("gain_db", gain)
            }));
        }
        let (curves, gains) =
            (Dataset::new("coding_gain", curves), Dataset::new("coding_gain_db", gains));

        let (low, high) = (CLAIMED_DB.0 - self.slack_db.0, CLAIMED_DB.1 + self.slack_db.0);
        let claim = Claim::paper(
            "Simulation and Discussions",
            format!(
                "One retry at the selected power gains about {} dB over SC",
                span(<[f64; 2]>::from(CLAIMED_DB))
            ),
        )
        .measured(format!("{} dB", span(gains.reals("gain_db"))))
        .judged(
            format!("{} dB at each length and BLER", span([low, high])),
            gains.estimates("gain_db"),
            |gain| Check::within(gain, low, high),
        );
        Ok(Outcome {
            figures: figures(&curves, &gains),
            datasets: vec![curves, gains],
            claims: vec![claim],
        })
    }
}

/// The SC failures of one point, split by what the retry did. The two parts are independent.
struct Counts {
    ebn0_db: f64,
    frames: u64,
    rescued: u64,
    lost: u64,
}

/// The Eb/N0 that SC needs, and that PE-SC needs.
fn crossings(counts: &[Counts], target: f64, redraw: Redraw) -> [f64; 2] {
    let (sc, retry): (Vec<_>, Vec<_>) = counts
        .iter()
        .map(|point| {
            let (lost, frames) = (redraw(point.lost), point.frames as f64);
            (
                (point.ebn0_db, (lost + redraw(point.rescued)) / frames),
                (point.ebn0_db, lost / frames),
            )
        })
        .unzip();
    [crossing(&sc, target), crossing(&retry, target)]
}

fn figures(curves: &Dataset, gains: &Dataset) -> Vec<Figure> {
    let waterfalls = curves.groups(CODE).into_iter().map(|code| {
        Panel::new(code_label(&code), Axis::ebn0(), Axis::log("BLER")).with([
            Series::measured(&code, "ebn0_db", "sc_bler").ink(Ink::Colour(0)).label("SC"),
            Series::measured(&code, "ebn0_db", "pe_sc_bler")
                .ink(Ink::Colour(1))
                .line(Line::Dashed)
                .label("PE-SC, two attempts, the paper's power"),
        ])
    });
    let summary = Panel::new(
        "Gain of one retry",
        Axis::log("BLER at which the gain is read"),
        Axis::linear("gain (dB)").from(0.0),
    )
    .each(gains.groups(CODE), |code| {
        [Series::measured(code, "target_bler", "gain_db").label(code_label(code))]
    })
    .with([
        Series::level(CLAIMED_DB.0, Line::Dashed).label("claimed range"),
        Series::level(CLAIMED_DB.1, Line::Dashed),
    ]);
    vec![
        Figure::new(
            "coding_gain",
            "SC and PE-SC on the same frames, with 95% intervals.",
            waterfalls,
        ),
        Figure::new(
            "coding_gain_db",
            "The horizontal distance between the two curves, with 95% intervals.",
            [summary],
        ),
    ]
}
