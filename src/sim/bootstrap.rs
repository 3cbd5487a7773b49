//! Intervals for any function of per-failure averages, such as the place of a curve's maximum.

use rand::Rng;

use super::failures::Records;
use crate::channel::stream::StreamKey;
use crate::table::Estimate;

/// Failures are dealt into groups, and the groups are resampled: as good, and far cheaper.
const GROUPS: usize = 200;
pub(crate) const RESAMPLES: usize = 1000;

/// Averages over the failures, and over resamples of them. All values of one failure stay
/// together, so comparisons between powers keep the benefit of common noise.
pub(crate) struct Bootstrap {
    pub means: Vec<f64>,
    resampled: Vec<Vec<f64>>,
}

impl Bootstrap {
    /// `value(record, i)` is the i-th of `width` quantities to average.
    pub(crate) fn new(
        records: &Records,
        width: usize,
        value: impl Fn(&[u64], usize) -> f64,
    ) -> Self {
        let group_count = GROUPS.min(records.failures() as usize);
        // The last element counts the failures.
        let mut groups = vec![vec![0.0; width + 1]; group_count];
        for (index, record) in records.iter().enumerate() {
            let sums = &mut groups[index % group_count];
            (0..width).for_each(|i| sums[i] += value(record, i));
            sums[width] += 1.0;
        }
        let average = |chosen: &mut dyn Iterator<Item = usize>| {
            let mut sums = vec![0.0; width + 1];
            chosen.for_each(|group| {
                sums.iter_mut().zip(&groups[group]).for_each(|(sum, part)| *sum += part)
            });
            sums[..width].iter().map(|sum| sum / sums[width]).collect::<Vec<f64>>()
        };
        let mut generator = StreamKey::new(0).generator();
        let mut draw = |_| (generator.next_u64() % group_count as u64) as usize;
        let resampled =
            (0..RESAMPLES).map(|_| average(&mut (0..group_count).map(&mut draw))).collect();
        Self { means: average(&mut (0..group_count)), resampled }
    }

    /// `statistic` of the averages, with its 95% percentile interval.
    pub(crate) fn estimate(&self, statistic: impl Fn(&[f64]) -> f64) -> Estimate {
        percentile_interval(
            statistic(&self.means),
            self.resampled.iter().map(|means| statistic(means)).collect(),
        )
    }
}

/// No interval is given when more than a few resamples leave the statistic undefined.
pub(crate) fn percentile_interval(value: f64, mut resampled: Vec<f64>) -> Estimate {
    let drawn = resampled.len();
    resampled.retain(|value| value.is_finite());
    if resampled.len() * 40 < drawn * 39 {
        return Estimate { value, low: f64::NAN, high: f64::NAN };
    }
    resampled.sort_by(f64::total_cmp);
    let tail = resampled.len() / 40;
    Estimate {
        value,
        low: resampled[tail].min(value),
        high: resampled[resampled.len() - 1 - tail].max(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CodeSpec, EbN0Db, OperatingPoint, Proportion, Settings, Simulator, Stop};

    #[test]
    fn the_interval_of_a_proportion_is_close_to_the_exact_one() {
        let point = OperatingPoint::new(&CodeSpec::new(64, 32), EbN0Db::new(1.0).unwrap()).unwrap();
        let simulator = Simulator::new(&Settings::default()).unwrap();
        let records = simulator.record_failures(
            String::new(),
            &point,
            Stop::new(5000, 1 << 20).unwrap(),
            1,
            |failure, record| {
                record[0] = (failure.first_error < 24).into();
            },
        );
        let records = records.unwrap();
        let (low, high) =
            Proportion::new(records.iter().map(|record| record[0]).sum(), records.failures())
                .interval();
        let estimate =
            Bootstrap::new(&records, 1, |record, _| record[0] as f64).estimate(|means| means[0]);
        let slack = 0.12 * (high - low);
        assert!(
            (estimate.low - low).abs() < slack && (estimate.high - high).abs() < slack,
            "{estimate:?}"
        );
    }
}
