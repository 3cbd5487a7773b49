//! From the simulation to Theorem 1, one approximation at a time.

use super::kit::prelude::*;
use super::kit::sweep::{Grid, POINT, Retry, Sweep, point_label};
use crate::select::paper;
use crate::theory::lemmas::PerturbedBit;
use crate::theory::theorem1::{Cubic, bounded_bler};
use crate::theory::{BitChannel, ga_bler};

/// The column and the legend of each step. Each keeps the approximations before it.
const STEPS: [(&str, &str, Line); 5] = [
    ("gaussian", "1: GA, independent bits", Line::Solid),
    ("bound", "2: bound on Q", Line::Solid),
    ("taylor", "3: Taylor series", Line::Dashed),
    ("printed", "4: printed B and C", Line::Dotted),
    ("denominator", "5: bound in the denominator too", Line::DashDot),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ErrorBudget {
    cases: List<Case>,
    gamma_db: Grid,
    stop: Budget,
}

/// D_N after each step.
fn steps(bits: &[BitChannel], sigma_p: f64) -> [f64; 5] {
    let bler = ga_bler(bits);
    let chain = |repaired: fn(PerturbedBit) -> f64, kept: fn(PerturbedBit) -> f64| {
        let perturbed = bits
            .iter()
            .map(|bit| PerturbedBit { mean: bit.mean, variance: bit.weight() * sigma_p * sigma_p });
        perturbed.rev().fold(0.0, |later, bit| repaired(bit) + kept(bit) * later) / bler
    };
    let printed: Cubic = Cubic::printed(bits);
    [
        chain(PerturbedBit::repaired_exact, PerturbedBit::kept_exact),
        chain(PerturbedBit::repaired_printed, PerturbedBit::kept_printed),
        Cubic::expanded(bits).delay(sigma_p, bler),
        printed.delay(sigma_p, bler),
        printed.delay(sigma_p, bounded_bler(bits)),
    ]
}

impl Experiment for ErrorBudget {
    fn run(&self, simulator: &Simulator) -> Result<Outcome> {
        let (mut curves, mut budgets) = (Vec::new(), Vec::new());
        let grid = &self.gamma_db;
        for point in points(&self.cases)? {
            let bits = BitChannel::all(point.code(), point.noise_variance());
            let sweep = Sweep::run(
                simulator,
                &point,
                &grid.and(&[paper::power(&point).gamma()]),
                self.stop.at(&point),
            )?;
            let values = simulator
                .map(&sweep.gammas, |&gamma| steps(&bits, point.power(gamma).llr_deviation()));
            curves.extend((0..grid.len()).map(|power| {
                let start = row![..sweep.row(), "gamma_db" => sweep.gammas[power]]
                    .with_interval("p_delay", sweep.share(power, Retry::delayed));
                STEPS
                    .iter()
                    .zip(values[power])
                    .fold(start, |row, ((name, ..), value)| row.with(name, value))
            }));

            let (simulated, chosen) =
                (Estimate::from(sweep.share(grid.len(), Retry::delayed)), values[grid.len()]);
            let factors: [Estimate; 5] = std::array::from_fn(|step| match step {
                0 => simulated.map(|delay| chosen[0] / delay),
                _ => (chosen[step] / chosen[step - 1]).into(),
            });
            let size = |factor: f64| libm::log(factor).abs();
            let rival = [factors[0].low, factors[0].high, factors[2].value, factors[3].value]
                .map(size)
                .into_iter()
                .fold(0.0, f64::max);
            let mut row = row![..sweep.row(), "gamma_db" => sweep.gammas[grid.len()], "bound_lead" => size(factors[1].value) / rival]
                .with_interval("p_delay", simulated)
                .with_interval("simulated_peak_db", sweep.bootstrap(&[Retry::delayed]).estimate(|means| grid.peak(means).at))
                .with_interval("gaussian_factor", factors[0]);
            for (step, (name, ..)) in STEPS.iter().enumerate() {
                if step > 0 {
                    row = row.with(&format!("{name}_factor"), factors[step].value);
                }
                row = row.with(
                    &format!("{name}_peak_db"),
                    grid.peak(&values.iter().map(|values| values[step]).collect::<Vec<_>>()).at,
                );
            }
            budgets.push(row);
        }
        let (curves, budgets) =
            (Dataset::new("error_budget", curves), Dataset::new("error_budget_steps", budgets));

        let claim = Claim::paper(
            "Simulation and Discussions",
            "The theory's discrepancy comes mainly from the approximation of Q",
        )
        .measured(format!(
            "at σ_{{p}}* it multiplies D_{{N}} by {}; the Taylor series by {}; GA by {}",
            span(budgets.reals("bound_factor")),
            span(budgets.reals("taylor_factor")),
            span(budgets.reals("gaussian_factor")),
        ))
        .judged(
            "no other step changes ln D_{N} more",
            budgets.reals("bound_lead"),
            |lead| Check::at_least(lead, 1.0),
        );
        let panels = curves.groups(POINT).into_iter().map(|rows| {
            let steps = STEPS.iter().enumerate().map(|(i, &(name, label, line))| {
                Series::curve(&rows, "gamma_db", name, line).ink(Ink::Colour(i)).label(label)
            });
            Panel::new(
                point_label(&rows),
                Axis::gamma(),
                Axis::linear("delay probability D_{N}").from(0.0),
            )
            .with([Series::marks(&rows, "gamma_db", "p_delay", Marker::Point).label("simulation")])
            .with(steps)
        });
        let figure = Figure::new(
            "error_budget",
            "The delay probability after each step of the derivation. Step 4 is Theorem 1 over the GA's BLER.",
            panels,
        );
        Ok(Outcome { datasets: vec![curves, budgets], figures: vec![figure], claims: vec![claim] })
    }
}
