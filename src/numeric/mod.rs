//! Small numerical tools. Transcendental functions come from `libm`, never from the platform,
//! so that every machine computes the same digits.

pub(crate) mod fit;
pub(crate) mod normal;
mod quadrature;

pub(crate) use quadrature::integrate;

/// The root of `function` between `low` and `high`, to 1e-14; NaN if they do not bracket one.
pub(crate) fn root(low: f64, high: f64, function: impl FnMut(f64) -> f64) -> f64 {
    struct Tight;
    impl roots::Convergency<f64> for Tight {
        fn is_root_found(&mut self, y: f64) -> bool {
            y == 0.0
        }
        fn is_converged(&mut self, a: f64, b: f64) -> bool {
            (a - b).abs() <= 1e-14 * a.abs().max(1.0)
        }
        fn is_iteration_limit_reached(&mut self, iteration: usize) -> bool {
            iteration > 300
        }
    }
    roots::find_root_brent(low, high, function, &mut Tight).unwrap_or(f64::NAN)
}

/// The position of the largest value; the first, if several are equal.
pub(crate) fn argmax(values: &[f64]) -> usize {
    (0..values.len()).fold(0, |best, i| if values[i] > values[best] { i } else { best })
}

/// `count` values from `low` to `high`, evenly spaced in their logarithm.
pub(crate) fn log_grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| low * libm::pow(high / low, i as f64 / (count - 1) as f64)).collect()
}

/// `value` rounded to `digits` significant digits.
pub(crate) fn round_significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
