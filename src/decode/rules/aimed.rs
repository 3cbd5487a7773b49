//! Dynamic flipping from outside a sealed SC decoder.
//!
//! The LLRs and the word that came back determine every decision LLR. Each is a signed sum of 2^g
//! channel LLRs, so a small push on those reflects it through zero, and the decoder then reverses
//! that decision by itself. Sets of decisions are ranked as in dynamic flipping.

use std::sync::Arc;

use super::flip_metric::{AllWaiting, Metric, Tried, Waiting};
use crate::code::Code;
use crate::decode::attempt::symbols;
use crate::decode::plain::walk;
use crate::decode::plain_decoder::{self, PlainDecoder, Verdict};
use crate::decode::registry::Scheme;
use crate::decode::{Decoder, Retry, RetryRule, Steer, Step, list, replay};
use crate::error::Result;

/// A push can make an f choose its other input, and so fall short.
const MOST_PUSHES: usize = 4;

pub(in crate::decode) struct Aimed;

/// Positions and their new LLRs. Where a position comes twice, the later counts.
type Moves = Vec<(usize, f32)>;

/// Pushes `llrs` until bit `index` of the word with these `symbols` is decided the other way.
/// Adds what it did to `moved`, and returns the size that the bit's LLR had.
fn reverse(llrs: &mut [f32], symbols: &[f32], index: usize, moved: &mut Moves) -> f32 {
    let (before, mut terms) = replay::support(llrs, symbols, index);
    let mut llr = before;
    for _ in 0..MOST_PUSHES {
        let step = -2.0 * llr / terms.len() as f32;
        terms.iter().for_each(|&(position, sign)| llrs[position] += sign * step);
        moved.extend(terms.iter().map(|&(position, _)| (position, llrs[position])));
        (llr, terms) = replay::support(llrs, symbols, index);
        if (llr < 0.0) != (before < 0.0) {
            break;
        }
    }
    before.abs()
}

/// An attempt that failed, on which later ones build.
struct Parent {
    /// Its LLRs, where they are not those received.
    moved: Moves,
    source: Vec<u32>,
    cost: f32,
}

struct Rule {
    metric: Metric,
    replay: replay::Replay,
    waiting: Waiting<(Arc<Parent>, usize)>,
    /// These four describe the last attempt.
    llrs: Vec<f32>,
    moved: Moves,
    cost: f32,
    last_flip: Option<usize>,
}

impl RetryRule for Rule {
    fn next(&mut self, retry: &mut Retry) -> Result<Step<'_>> {
        let (received, last) = (retry.llrs(), retry.last());
        if retry.number() == 1 {
            (self.waiting, self.llrs, self.cost, self.last_flip) =
                (Waiting::new(), received.to_vec(), 0.0, None);
            self.moved.clear();
        }
        let moved = std::mem::take(&mut self.moved);
        let parent = Arc::new(Parent { moved, source: last.source.clone(), cost: self.cost });
        let positions = last.code.information_set();
        let mut decision_llrs = Vec::new();
        self.replay.run(retry.noise.isa, &last.code, &self.llrs, &last.source, &mut decision_llrs);
        let tried =
            Tried { decision_llrs: &decision_llrs, cost: self.cost, last_flip: self.last_flip };
        self.waiting.extend(self.metric, tried, retry.left(), |bit| (parent.clone(), bit));

        let Some((parent, bit)) = self.waiting.take_best() else { return Ok(Step::GiveUp) };
        self.llrs.copy_from_slice(&received);
        parent.moved.iter().for_each(|&(position, llr)| self.llrs[position] = llr);
        self.moved.clone_from(&parent.moved);
        let symbols = symbols(&parent.source, received.len());
        let size = reverse(&mut self.llrs, &symbols, positions[bit], &mut self.moved);
        self.cost = parent.cost + size;
        self.last_flip = Some(bit);
        retry.replace(&self.llrs);
        Ok(Step::Try(Steer::None))
    }
}

impl Scheme for Aimed {
    fn rule(&self, decoder: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        Some(Box::new(Rule {
            metric: Metric::of(decoder),
            replay: replay::Replay::new(),
            waiting: Waiting::new(),
            llrs: Vec::new(),
            moved: Vec::new(),
            cost: 0.0,
            last_flip: None,
        }))
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        // Each failed attempt's LLRs, symbols and cost; and each candidate's parent and bit.
        let mut failed: Vec<(Vec<f32>, Vec<f32>, f32)> = Vec::new();
        let mut waiting: AllWaiting<(usize, usize)> = AllWaiting(Vec::new());
        plain.until_passed(decoder.attempts(), |plain, attempt| {
            let (mut llrs, mut cost, mut last_flip) = (plain.llrs.to_vec(), 0.0, None);
            if attempt > 0 {
                let (parent, bit) = waiting.take_best()?;
                let (parent_llrs, symbols, parent_cost) = &failed[parent];
                llrs.clone_from(parent_llrs);
                let index = plain.code.information_set()[bit];
                let size = reverse(&mut llrs, symbols, index, &mut Moves::new());
                (cost, last_flip) = (parent_cost + size, Some(bit));
            }
            // The replay is min-sum in floats, whatever the box computes in.
            let (source, n, mut decision_llrs) = (plain.list(&llrs, 1), llrs.len(), Vec::new());
            walk(&llrs, 0, &mut vec![0.0; n], &mut vec![false; n], &mut |index, llr| {
                decision_llrs.extend((!plain.code.is_frozen(index)).then_some(llr));
                source[index]
            });
            waiting.extend(
                Metric::of(decoder),
                Tried { decision_llrs: &decision_llrs, cost, last_flip },
                |bit| (attempt, bit),
            );
            failed.push((llrs, plain_decoder::symbols(&source), cost));
            Some(source)
        })
    }

    /// The moved LLRs, and their replay. The few that each waiting set has moved are left out.
    fn memory(&self, decoder: &Decoder, code: &Code) -> usize {
        2 * code.n() + decoder.attempts() - 1
    }

    /// A retry also replays the last attempt, and follows one bit's path before and after its push.
    fn operations(&self, _: usize, is_retry: bool, code: &Code) -> u64 {
        let pass = list::operations(code, 1);
        if is_retry { 2 * pass + 2 * code.n() as u64 } else { pass }
    }
}
