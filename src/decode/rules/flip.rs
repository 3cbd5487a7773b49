//! SC-Flip (Afisiadis, Balatsoukas-Stimming and Burg): each retry reverses one decision of the
//! first pass, the weakest first.

use super::weakest;
use crate::code::Code;
use crate::decode::plain_decoder::{PlainDecoder, Verdict};
use crate::decode::registry::Scheme;
use crate::decode::{Decoder, Retry, RetryRule, Steer, Step};
use crate::error::Result;

pub(in crate::decode) struct Flip;

/// The bits to reverse, in turn.
struct Rule(Vec<usize>);

impl RetryRule for Rule {
    fn next(&mut self, retry: &mut Retry) -> Result<Step<'_>> {
        if retry.number() == 1 {
            self.0 = weakest(retry.last().decision_llrs(), retry.left());
        }
        retry.ignore_decisions();
        Ok(self
            .0
            .get(retry.number() - 1..retry.number())
            .map_or(Step::GiveUp, |bit| Step::Try(Steer::Flip(bit))))
    }

    fn reads_decisions(&self) -> bool {
        true
    }
}

impl Scheme for Flip {
    fn rule(&self, _: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        Some(Box::new(Rule(Vec::new())))
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        let mut flips = [None].into_iter().chain(plain.weakest_first().into_iter().map(Some));
        plain.until_passed(decoder.attempts(), |plain, _| {
            let flip = flips.next()?;
            Some(plain.sc_deciding(|rank, _, llr| (llr < 0.0) != (flip == Some(rank))).0)
        })
    }

    fn memory(&self, decoder: &Decoder, _: &Code) -> usize {
        decoder.attempts() - 1
    }
}
