//! An axis's range and ticks.

use libm::{exp10, log2, log10};

use crate::experiments::kit::claim::extremes;
use crate::experiments::kit::figure::{Axis, Scale};
use crate::numeric::round_significant;

/// The share of the range left free beyond the data.
const MARGIN: f64 = 0.05;

/// A fitted axis. `low` and `high` are logarithms on a logarithmic scale.
pub(super) struct Ruler {
    scale: Scale,
    low: f64,
    high: f64,
}

pub(super) struct Tick {
    pub value: f64,
    /// Minor ticks have none.
    pub label: Option<String>,
}

impl Ruler {
    pub(super) fn new(axis: &Axis, data: impl Iterator<Item = f64>) -> Self {
        let mut ruler = Self { scale: axis.scale, low: 0.0, high: 1.0 };
        let fixed = [axis.low, axis.high].map(|end| end.map(|value| ruler.transform(value)));
        let (low, high) =
            extremes(data.map(|value| ruler.transform(value)).chain(fixed.into_iter().flatten()));
        if low.is_finite() {
            let (low, high) = (fixed[0].unwrap_or(low), fixed[1].unwrap_or(high));
            let margin = if high - low > 1e-9 { MARGIN * (high - low) } else { 0.5 };
            ruler.low = fixed[0].unwrap_or(low - margin);
            ruler.high = fixed[1].unwrap_or(high + margin).max(ruler.low + 1e-9);
        }
        ruler
    }

    fn transform(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear => value,
            Scale::Log => log10(value),
            Scale::Doubling => log2(value),
        }
    }

    /// 0 at the low end and 1 at the high end; not finite for a value that the scale cannot show.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (self.transform(value) - self.low) / (self.high - self.low)
    }

    /// With at most about `most` labels.
    pub(super) fn ticks(&self, most: usize) -> Vec<Tick> {
        let powers = self.low.floor() as i32..=self.high.ceil() as i32;
        let stride = ((self.high - self.low) / most as f64).ceil().max(1.0) as i32;
        let mut ticks = match self.scale {
            Scale::Linear => even_ticks(self.low, self.high, most),
            Scale::Doubling => {
                let tick = |power: i32| {
                    let value = libm::exp2(power.into());
                    Tick { value, label: (power % stride == 0).then(|| number(value)) }
                };
                powers.map(tick).collect()
            }
            Scale::Log if self.high - self.low < 0.7 => {
                even_ticks(exp10(self.low), exp10(self.high), most)
            }
            Scale::Log => {
                let (few_decades, last_digit) =
                    (self.high - self.low < 2.0, if stride > 1 { 1 } else { 9 });
                let tick = |power: i32, digit: i32| {
                    let value = f64::from(digit) * exp10(power.into());
                    let label = match digit {
                        1 | 2 | 5 if few_decades => Some(number(value)),
                        1 if power % stride == 0 && self.low > -3.0 && self.high < 4.0 => {
                            Some(number(value))
                        }
                        1 if power % stride == 0 => {
                            Some(format!("10^{{{power}}}").replace('-', "−"))
                        }
                        _ => None,
                    };
                    Tick { value, label }
                };
                powers
                    .flat_map(|power| (1..=last_digit).map(move |digit| tick(power, digit)))
                    .collect()
            }
        };
        ticks.retain(|tick| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(tick.value)));
        ticks
    }
}

fn even_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let rough = (high - low) / most as f64;
    let decade = exp10(log10(rough).floor());
    let step = decade
        * [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * decade >= rough).unwrap_or(10.0);
    let tick =
        |index: i64| Tick { value: index as f64 * step, label: Some(number(index as f64 * step)) };
    ((low / step).floor() as i64..=(high / step).ceil() as i64).map(tick).collect()
}

pub(super) fn number(value: f64) -> String {
    let value = round_significant(value, 9);
    let text = match format!("{value:e}").split_once('e') {
        Some((mantissa, power)) if value != 0.0 && !(1e-3..2e6).contains(&value.abs()) => {
            match mantissa {
                "1" => format!("10^{{{power}}}"),
                _ => format!("{mantissa}·10^{{{power}}}"),
            }
        }
        _ => value.to_string(),
    };
    text.replace('-', "−")
}
