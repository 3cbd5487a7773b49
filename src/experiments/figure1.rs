//! The paper's Figure 1: delay probability and BLER against γ.

use super::kit::prelude::*;
use super::kit::sweep::{CODE, Grid, POINT, Retry, Sweep, code_label, ebn0_label};
use crate::select::paper;
use crate::theory::BitChannel;
use crate::theory::many_retries::ReductionModel;
use crate::theory::retry_model::one_retry;
use crate::theory::theorem1::{Cubic, bounded_bler};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Figure1 {
    cases: List<Case>,
    gamma_db: Grid,
    baseline_gamma_db: List<GammaDb>,
    stop: Budget,
    /// The share of the best BLER reduction that counts as nearly the best.
    near_optimal: Positive,
}

impl Experiment for Figure1 {
    fn run(&self, simulator: &Simulator) -> Result<Outcome> {
        let (mut curves, mut optima, mut baselines) = (Vec::new(), Vec::new(), Vec::new());
        let grid = &self.gamma_db;
        for point in points(&self.cases)? {
            let bits = BitChannel::all(point.code(), point.noise_variance());
            let (cubic, bler): (Cubic, f64) = (Cubic::printed(&bits), bounded_bler(&bits));
            let theory = |gamma| cubic.delay(point.power(gamma).llr_deviation(), bler);
            let model = ReductionModel::new(point.code(), point.noise_variance(), 2);
            let chosen = paper::power(&point).gamma();
            let gammas = grid.and(&[&[chosen], &self.baseline_gamma_db[..]].concat());
            let sweep = Sweep::run(simulator, &point, &gammas, self.stop.at(&point))?;
            let bootstrap = sweep.bootstrap(&[Retry::delayed, Retry::rescued]);
            let best_retry = |means: &[f64]| grid.peak(&means[gammas.len()..]);
            let share = |power: usize| {
                bootstrap.estimate(|means| means[gammas.len() + power] / best_retry(means).height)
            };

            curves.extend((0..grid.len()).map(|power| {
                row![..sweep.row(),
                    "gamma_db" => gammas[power],
                    "delay" => sweep.count(power, Retry::delayed),
                    "errors" => sweep.failures() - sweep.count(power, Retry::rescued),
                    "theory" => theory(gammas[power]),
                    "model_delay" => one_retry(point.code(), point.noise_variance(), point.power(gammas[power])).delay,
                    "model_bler" => sweep.sc_bler().rate() * (1.0 - model.reduction(point.power(gammas[power]))),
                ]
                .with_interval("p_delay", sweep.share(power, Retry::delayed))
                .with_interval("bler", sweep.retry_bler(power))
            }));
            optima.push(
                row![..sweep.row(),
                    "paper_gamma_db" => chosen,
                    "paper_theory" => theory(chosen),
                    "paper_bler" => sweep.retry_bler(grid.len()).rate(),
                    "best_delay" => grid.peak(&bootstrap.means).height,
                    "best_bler" => sweep.sc_bler().rate() * (1.0 - best_retry(&bootstrap.means).height),
                ]
                .with_interval("sc_bler", sweep.sc_bler())
                .with_interval("delay_gamma_db", bootstrap.estimate(|means| grid.peak(means).at))
                .with_interval("bler_gamma_db", bootstrap.estimate(|means| best_retry(means).at))
                .with_interval("best_reduction", bootstrap.estimate(|means| best_retry(means).height))
                .with_interval("paper_share", share(grid.len())),
            );
            baselines.extend((grid.len() + 1..gammas.len()).map(|power| {
                row![..sweep.row(), "gamma_db" => gammas[power]]
                    .with_interval("bler", sweep.retry_bler(power))
                    .with_interval("share", share(power))
            }));
        }
        let curves = Dataset::new("figure1", curves);
        let optima = Dataset::new("figure1_optima", optima);
        let baselines = Dataset::new("figure1_baselines", baselines);

        let near_optimal = self.near_optimal.0;
        let claim = Claim::paper(
            "Figure 1, Conclusions",
            "The selected power nearly coincides with the one that minimises the BLER",
        )
        .measured(format!(
            "it earns {} of the best BLER reduction",
            percent(optima.reals("paper_share"))
        ))
        .judged(
            format!("at least {} of the best reduction", percent([near_optimal])),
            optima.estimates("paper_share"),
            |share| Check::at_least(share, near_optimal),
        );
        Ok(Outcome {
            figures: vec![figure(&curves, &optima, &baselines)],
            datasets: vec![curves, optima, baselines],
            claims: vec![claim],
        })
    }
}

fn figure(curves: &Dataset, optima: &Dataset, baselines: &Dataset) -> Figure {
    let codes = curves.groups(CODE);
    let upper = codes.iter().map(|code| {
        Panel::new(code_label(code), Axis::gamma(), Axis::linear("P(delay)").from(0.0))
            .each(code.groups(POINT), |curve| {
                let optimum = optima.like(curve, POINT);
                [
                    Series::measured(curve, "gamma_db", "p_delay").label(ebn0_label(curve)),
                    Series::curve(curve, "gamma_db", "theory", Line::Dashed),
                    Series::curve(curve, "gamma_db", "model_delay", Line::Dotted),
                    Series::marks(&optimum, "delay_gamma_db", "best_delay", Marker::Ring)
                        .without_bars(),
                    Series::marks(&optimum, "paper_gamma_db", "paper_theory", Marker::Ring),
                ]
            })
            .with([
                Series::key("simulation", Line::Solid, Marker::Point),
                Series::key("Theorem 1", Line::Dashed, Marker::None),
                Series::key("retry model", Line::Dotted, Marker::None),
                Series::key("maximum", Line::None, Marker::Ring),
            ])
    });
    let lower = codes.iter().map(|code| {
        Panel::new(code_label(code), Axis::gamma(), Axis::log("BLER"))
            .each(code.groups(POINT), |curve| {
                let optimum = optima.like(curve, POINT);
                [
                    Series::measured(curve, "gamma_db", "bler").label(ebn0_label(curve)),
                    Series::level(optimum.first("sc_bler"), Line::DashDot),
                    Series::curve(curve, "gamma_db", "model_bler", Line::Dotted),
                    Series::marks(&optimum, "bler_gamma_db", "best_bler", Marker::Ring)
                        .without_bars(),
                    Series::marks(&optimum, "paper_gamma_db", "paper_bler", Marker::Cross),
                    Series::marks(
                        &baselines.like(curve, POINT),
                        "gamma_db",
                        "bler",
                        Marker::Square,
                    )
                    .without_bars(),
                ]
            })
            .with([
                Series::key("PE-SC, two attempts", Line::Solid, Marker::Point),
                Series::key("plain SC", Line::DashDot, Marker::None),
                Series::key("retry model", Line::Dotted, Marker::None),
                Series::key("optimum", Line::None, Marker::Ring),
                Series::key("the paper's power", Line::None, Marker::Cross),
                Series::key("fixed baselines", Line::None, Marker::Square),
            ])
    });
    let caption = "The paper's six panels, rebuilt. Above, the delay probability; below, the BLER with the real CRC. Colours are values of E_{b}/N_{0}; bars are 95% intervals, often smaller than the points.";
    Figure::new("figure1", caption, upper.chain(lower))
}
