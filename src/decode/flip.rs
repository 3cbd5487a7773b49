//! Which decisions a flip decoder reverses next.
//!
//! SC-Flip (Afisiadis, Balatsoukas-Stimming and Burg) reverses one decision of the first pass at
//! a time, the weakest first. Dynamic SC-Flip (Chandesris, Savin and Declercq) ranks sets of
//! reversals by how likely they are to be right, and extends each set that it has tried.

/// Softens LLRs in the dynamic metric, since those after an error overstate their certainty.
const ALPHA: f32 = 0.3;

/// The information bits, by their rank among them, with the `count` smallest |LLR|, weakest first.
pub(super) fn weakest(decision_llrs: &[f32], count: usize) -> Vec<usize> {
    let by_strength = |a: &usize, b: &usize| {
        decision_llrs[*a].abs().total_cmp(&decision_llrs[*b].abs()).then(a.cmp(b))
    };
    let mut bits: Vec<usize> = (0..decision_llrs.len()).collect();
    if count < bits.len() {
        bits.select_nth_unstable_by(count, by_strength);
        bits.truncate(count);
    }
    bits.sort_unstable_by(by_strength);
    bits
}

/// Sets of reversals that wait their turn, the most promising first.
#[derive(Default)]
pub(super) struct Candidates(Vec<(f32, Vec<usize>)>);

impl Candidates {
    pub(super) fn single_flips(decision_llrs: &[f32], count: usize) -> Self {
        Self(weakest(decision_llrs, count).into_iter().map(|bit| (0.0, vec![bit])).collect())
    }

    pub(super) fn take_best(&mut self) -> Option<Vec<usize>> {
        (!self.0.is_empty()).then(|| self.0.remove(0).1)
    }

    /// Adds `tried` with one later reversal, from the LLRs of that attempt, and keeps the best
    /// `room` sets. A set's metric is −(1/α)·ln P(exactly its decisions were wrong so far).
    pub(super) fn extend(&mut self, tried: &[usize], decision_llrs: &[f32], room: usize) {
        self.0.truncate(room);
        let mut so_far: f32 = tried.iter().map(|&bit| decision_llrs[bit].abs()).sum();
        for (bit, llr) in decision_llrs.iter().enumerate() {
            // Beyond this the term is lost in the rounding of the sum.
            if ALPHA * llr.abs() < 20.0 {
                so_far += libm::log1pf(libm::expf(-ALPHA * llr.abs())) / ALPHA;
            }
            let metric = so_far + llr.abs();
            let wanted =
                self.0.len() < room || self.0.last().is_some_and(|(worst, _)| metric < *worst);
            if wanted && tried.last().is_none_or(|&last| bit > last) {
                self.0.insert(
                    self.0.partition_point(|(other, _)| *other <= metric),
                    (metric, [tried, &[bit]].concat()),
                );
                self.0.truncate(room);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_ranked_by_their_probability() {
        let llrs = [4.0, -1.0, 9.0, 0.9, -0.2, 30.0];
        let wrong = |bit: usize| 1.0 / (1.0 + f64::from(ALPHA * f32::abs(llrs[bit])).exp());
        let probability = |set: &Vec<usize>| {
            (0..=set[set.len() - 1])
                .map(|bit| if set.contains(&bit) { wrong(bit) } else { 1.0 - wrong(bit) })
                .product::<f64>()
        };
        let mut expected: Vec<Vec<usize>> =
            (0..6).map(|bit| vec![bit]).chain((2..6).map(|bit| vec![1, bit])).collect();
        expected.sort_by(|a, b| probability(b).total_cmp(&probability(a)));

        let mut candidates = Candidates::default();
        candidates.extend(&[], &llrs, 7);
        candidates.extend(&[1], &llrs, 7);
        assert_eq!(
            std::iter::from_fn(|| candidates.take_best()).collect::<Vec<_>>(),
            expected[..7]
        );
        assert_eq!(weakest(&llrs, 3), [4, 3, 1]);
    }
}
