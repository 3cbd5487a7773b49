//! Flipping without sorting. A first error nearly always falls on the first bit of a largest node
//! with no frozen bit, and has a small |LLR|. Each retry reverses the next such bit that is below
//! a threshold.
//!
//! The idea is from Ercan, Condo and Gross, and from Liu et al. The rule and its default are ours.

use crate::code::Code;
use crate::decode::plain_decoder::{PlainDecoder, Verdict};
use crate::decode::registry::Scheme;
use crate::decode::{Decoder, Retry, RetryRule, Steer, Step};
use crate::error::Result;

pub(in crate::decode) struct ThresholdFlip;

/// A wrong LLR's size is about exponential with mean 2, so the default misses one in 2T.
fn threshold(decoder: &Decoder) -> f32 {
    let default = 2.0 * libm::log(2.0 * decoder.attempts() as f64);
    decoder.settings().threshold.map_or(default, |threshold| threshold.0) as f32
}

struct Rule {
    threshold: f32,
    candidates: Vec<usize>,
}

impl RetryRule for Rule {
    fn next(&mut self, retry: &mut Retry) -> Result<Step<'_>> {
        if retry.number() == 1 {
            let (llrs, positions) =
                (retry.last().decision_llrs(), retry.last().code.information_set());
            self.candidates.clear();
            let mut rank = 0;
            while let Some(&first) = positions.get(rank) {
                self.candidates.extend((llrs[rank].abs() <= self.threshold).then_some(rank));
                let mut size = 1;
                while first % (2 * size) == 0
                    && positions.get(rank + 2 * size - 1) == Some(&(first + 2 * size - 1))
                {
                    size *= 2;
                }
                rank += size;
            }
        }
        retry.ignore_decisions();
        let bit = self.candidates.get(retry.number() - 1..retry.number());
        Ok(bit.map_or(Step::GiveUp, |bit| Step::Try(Steer::Flip(bit))))
    }

    fn reads_decisions(&self) -> bool {
        true
    }
}

impl Scheme for ThresholdFlip {
    fn rule(&self, decoder: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        Some(Box::new(Rule { threshold: threshold(decoder), candidates: Vec::new() }))
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        let (code, llrs) = (plain.code, plain.sc_deciding(|_, _, llr| llr < 0.0).1);
        // A bit is inside a larger node if the smallest node in which it is not first has no frozen bit.
        let starts_a_node = |index: usize| {
            let half = index & index.wrapping_neg();
            index == 0 || (index - half..index + half).any(|other| code.is_frozen(other))
        };
        let is_candidate = |&rank: &usize| {
            starts_a_node(code.information_set()[rank]) && llrs[rank].abs() <= threshold(decoder)
        };
        let mut flips = [None].into_iter().chain((0..llrs.len()).filter(is_candidate).map(Some));
        plain.until_passed(decoder.attempts(), |plain, _| {
            let flip = flips.next()?;
            Some(plain.sc_deciding(|rank, _, llr| (llr < 0.0) != (flip == Some(rank))).0)
        })
    }

    fn memory(&self, decoder: &Decoder, _: &Code) -> usize {
        decoder.attempts() - 1
    }
}
