//! Dependence between bits, through the one thing that they all share: the quality of the frame.
//!
//! The mean information density of N symbols has variance V/N, with V the channel's dispersion.
//! Read as a change of noise level, that moves every bit's margin together.

use libm::{exp, log1p};

use super::BitChannel;
use crate::Code;
use crate::channel::NoiseVariance;
use crate::numeric::integrate;
use crate::numeric::normal::{density, q};

/// The step in ln σ² for numerical derivatives.
const STEP: f64 = 0.005;
/// Keeps some of each bit's noise its own, which the linear argument fails to do for tiny codes.
const MAX_LOADING: f64 = 0.9;

/// Values of the shared standard normal, larger for a worse frame, with their weights.
pub(crate) fn qualities() -> impl Iterator<Item = (f64, f64)> {
    (-10..=16).map(|i| 0.5 * f64::from(i)).map(|z| (z, 0.5 * density(z)))
}

/// The mean and the variance of the information density of BPSK, in nats and less a constant.
fn information(channel: NoiseVariance) -> (f64, f64) {
    let mean = channel.llr_mean();
    let moment = |power: i32| {
        let term = |x: f64| {
            let llr = mean + (2.0 * mean).sqrt() * x;
            let loss = (-llr).max(0.0) + log1p(exp(-llr.abs()));
            density(x) * if power == 1 { -loss } else { loss * loss }
        };
        (-3..2)
            .map(|piece| integrate(5.0 * f64::from(piece), 5.0 * f64::from(piece + 1), term))
            .sum::<f64>()
    };
    (moment(1), moment(2) - moment(1) * moment(1))
}

/// Each information bit as a standard normal that errs beyond its margin, and has a share of
/// its noise in common with the frame.
pub(crate) struct Margins {
    margins: Vec<f64>,
    loadings: Vec<f64>,
}

impl Margins {
    /// `correlation` is that of this attempt's noise with the first pass's.
    pub(crate) fn new(code: &Code, channel: NoiseVariance, correlation: f64) -> Self {
        let worse = NoiseVariance(channel.value() * exp(STEP));
        let margins = |channel| {
            BitChannel::all(code, channel)
                .iter()
                .map(|bit| (bit.mean / 2.0).sqrt())
                .collect::<Vec<f64>>()
        };
        let ((capacity, dispersion), (worse_capacity, _)) =
            (information(channel), information(worse));
        let spread_in_steps = (dispersion / code.n() as f64).sqrt() / (capacity - worse_capacity);
        let (margins, worse) = (margins(channel), margins(worse));
        let loading = |(margin, worse): (&f64, &f64)| {
            (correlation * spread_in_steps * (margin - worse)).min(MAX_LOADING)
        };
        Self { loadings: margins.iter().zip(&worse).map(loading).collect(), margins }
    }

    /// The same dependence on other error rates.
    pub(crate) fn with_error_probabilities(self, errors: &[f64]) -> Self {
        let margin = |&error: &f64| {
            if error > 1e-290 {
                crate::numeric::root(-9.0, 37.0, |x| libm::log(q(x) / error))
            } else {
                f64::INFINITY
            }
        };
        Self { margins: errors.iter().map(margin).collect(), ..self }
    }

    /// Each bit's error rate in frames of quality `z`. Averaged over z it is the usual one.
    pub(crate) fn error_probabilities(&self, z: f64) -> impl Iterator<Item = f64> {
        let weakest = self.margins.iter().copied().fold(f64::INFINITY, f64::min);
        self.margins.iter().zip(&self.loadings).map(move |(margin, loading)| {
            // Most bits of a long code are e^30 times safer than the weakest, and not worth a Q.
            if margin * margin > weakest * weakest + 60.0 {
                0.0
            } else {
                q((margin - loading * z) / (1.0 - loading * loading).sqrt())
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Crc;
    use crate::decode::tests::code;
    use approx::assert_relative_eq;
    use std::f64::consts::LN_2;

    /// BPSK carries half a bit at Eb/N0 = 0.187 dB.
    #[test]
    fn the_capacity_is_the_textbook_one() {
        assert_relative_eq!(
            1.0 + information(NoiseVariance(10f64.powf(-0.0187))).0 / LN_2,
            0.5,
            max_relative = 1e-3
        );
    }

    #[test]
    fn dependence_leaves_each_bits_error_rate_alone() {
        let (code, channel) = (code(256, 128, Crc::NONE), NoiseVariance(0.6));
        let margins = Margins::new(&code, channel, 1.0);
        let mixed: f64 = qualities()
            .map(|(z, weight)| weight * margins.error_probabilities(z).sum::<f64>())
            .sum();
        let plain: f64 =
            BitChannel::all(&code, channel).iter().map(|bit| bit.error_probability()).sum();
        assert_relative_eq!(mixed, plain, max_relative = 1e-5);
    }
}
