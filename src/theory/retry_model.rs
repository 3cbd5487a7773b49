//! The retry model: what one perturbed attempt does, with no fitted constant.
//!
//! Min-sum ignores the scale of its input, so a retry is SC at Eb/N0 − γ, correlated with the
//! first pass. The book's chapter `retry_model` derives the formulas.

use super::{BitChannel, any_of};
use crate::channel::NoiseVariance;
use crate::numeric::normal::return_probability;
use crate::{Code, Power};

/// Predictions given that the first pass failed. NaN when failure is too rare for an `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OneRetry {
    /// D_N.
    pub delay: f64,
    /// D_N − R_N.
    pub corrected: f64,
}

/// The model with bits taken as independent and their error rates from GA.
pub(crate) fn one_retry(code: &Code, channel: NoiseVariance, power: Power) -> OneRetry {
    let errors = |channel| {
        BitChannel::all(code, channel).iter().map(|bit| bit.error_probability()).collect::<Vec<_>>()
    };
    one_retry_from(code, channel, power, &errors(channel), &errors(power.total_noise()))
}

/// The same from given error rates of the information bits, on the first pass and on the retry.
pub(crate) fn one_retry_from(
    code: &Code,
    channel: NoiseVariance,
    power: Power,
    first: &[f64],
    retry: &[f64],
) -> OneRetry {
    let repair_by_sums: Vec<f64> = (0..=code.n().ilog2())
        .map(|sums| {
            return_probability(
                (f64::from(1u32 << sums) / channel.value()).sqrt(),
                power.excess().sqrt(),
            )
        })
        .collect();
    let (mut delay, mut corrected, mut right_twice) = (0.0, 0.0, 1.0);
    for ((index, first), retry) in code.information_set().iter().zip(first).zip(retry) {
        let repaired = first * repair_by_sums[index.count_ones() as usize];
        delay += repaired * right_twice;
        // Π(1 − p′) − Πw, term by term, so that it does not cancel when errors are rare.
        corrected = corrected * (1.0 - retry) + repaired * right_twice;
        right_twice *= 1.0 - retry - repaired;
    }
    let bler = any_of(first.iter().copied());
    OneRetry { delay: delay / bler, corrected: corrected / bler }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CodeSpec, EbN0Db, GammaDb};
    use approx::assert_abs_diff_eq;

    /// Quoted from an independent implementation of the same formulas.
    #[test]
    fn predictions_match_independent_values() {
        for (n, db, gamma, delay, corrected) in
            [(1024, 2.0, 0.3, 0.2904933, 0.24433), (4096, 2.0, 0.5, 0.3294059, 0.2827617)]
        {
            let ebn0 = EbN0Db::new(db).unwrap();
            let code = Code::new(&CodeSpec::new(n, n / 2), Some(ebn0)).unwrap();
            let channel = code.noise_variance(ebn0);
            let model =
                one_retry(&code, channel, Power::new(GammaDb::new(gamma).unwrap(), channel));
            assert_abs_diff_eq!(model.delay, delay, epsilon = 1e-3);
            assert_abs_diff_eq!(model.corrected, corrected, epsilon = 1e-3);
        }
    }
}
