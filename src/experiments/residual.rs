//! R_N, the chance that a delayed error returns at a later bit, against the length.

use super::kit::prelude::*;
use super::kit::sweep::Retry;
use super::kit::trend::{Trend, ends, falls, panel, with_shares};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Residual {
    lengths: Trend,
    stop: Budget,
}

impl Experiment for Residual {
    fn check(&self) -> Result<()> {
        self.lengths.check()
    }

    fn run(&self, simulator: &Simulator) -> Result<Outcome> {
        let rows = self.lengths.rows(simulator, self.stop, |sweep, row| {
            let wasted =
                Proportion::new(sweep.count(0, Retry::residual), sweep.count(0, Retry::delayed));
            with_shares(row, sweep, 0, &[("delay", Retry::delayed), ("residual", Retry::residual)])
                .with_interval("wasted", wasted)
        })?;
        let data = Dataset::new("residual", rows);

        let claim = |equal: &str, column: &str, statement: &str| {
            let rows = data.only("equal", equal);
            Claim::paper("Connection to BLER", statement).measured(ends(&rows, column)).judged(
                "it falls from each length to the next",
                falls(&rows, column),
                |fall| Check::at_least(fall, 0.0),
            )
        };
        let claims = vec![
            claim("ebn0", "p_residual", "R_{N} decreases with N, at equal E_{b}/N_{0}"),
            claim("bler", "p_residual", "R_{N} decreases with N, at equal BLER"),
            claim(
                "bler",
                "wasted",
                "D_{N} becomes a better surrogate as N grows: R_{N}/D_{N} decreases, at equal BLER",
            ),
        ];
        let panels = [
            panel(
                &data,
                "Delayed, then wrong again",
                "p_residual",
                Axis::linear("R_{N}").from(0.0),
            ),
            panel(
                &data,
                "Share of the delays that is wasted",
                "wasted",
                Axis::linear("R_{N} / D_{N}").from(0.0),
            ),
        ];
        let figure = Figure::new(
            "residual",
            "One retry at the paper's power, with 95% intervals. Equal BLER is set by the Gaussian approximation.",
            panels,
        );
        Ok(Outcome { datasets: vec![data], figures: vec![figure], claims })
    }
}
