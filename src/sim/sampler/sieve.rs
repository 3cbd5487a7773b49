//! Plain Monte Carlo with SC as a sieve: only the frames on which it errs are visited.

use super::sieved::{FailedFrame, SievedPoint};
use super::{FrameSampler, Sample, Visit};
use crate::decode::locator::{ErrorLocator, first_wrong_source_bit};
use crate::error::Result;
use crate::sim::task::{Block, frames_per_block};
use crate::sim::transmitter::Transmitter;
use crate::sim::{OperatingPoint, Payload, Simulator};
use crate::simd::LANES;

pub(super) struct Sieve {
    transmitter: Transmitter,
    locator: ErrorLocator,
    /// The frames that are decoded together, and their codewords.
    lanes: usize,
    decoded: Vec<u32>,
    sieved: Option<SievedPoint>,
}

impl Sieve {
    pub(super) fn new(simulator: &Simulator, point: &OperatingPoint) -> Self {
        let code = point.code();
        let across_lanes =
            simulator.payload == Payload::Random && frames_per_block(code.n()) >= LANES as u64;
        let lanes = if across_lanes { simulator.isa.lanes() } else { 1 };
        Self {
            lanes,
            transmitter: Transmitter::new(simulator, point, lanes),
            locator: ErrorLocator::new(simulator.isa, code),
            decoded: vec![0; lanes * code.words()],
            sieved: simulator.sieved_at(point),
        }
    }

    fn one_by_one(&mut self, block: Block, visit: Visit) -> Result<()> {
        if let Some(failures) = self.sieved.as_ref().and_then(|sieved| sieved.recall(block)) {
            return failures.iter().try_for_each(|failed| self.draw_again(block, failed, visit));
        }
        let (mut draws, mut failures) = (self.transmitter.start(block), Vec::new());
        for number in 0..block.frames {
            // The first-error pass works in place, which halves its memory. Drawing the rare
            // failure again costs less than copying every frame.
            let start = draws.clone();
            self.transmitter.draw(&mut draws);
            let Transmitter { llrs, sent, .. } = &mut self.transmitter;
            if let Some(first_error) = self.locator.first_error(llrs, sent.as_deref()) {
                let failed = FailedFrame { number, first_error, start };
                self.draw_again(block, &failed, visit)?;
                failures.extend(self.sieved.is_some().then_some(failed));
            }
        }
        if let Some(sieved) = &self.sieved {
            sieved.keep(block, failures);
        }
        Ok(())
    }

    fn draw_again(&mut self, block: Block, failed: &FailedFrame, visit: Visit) -> Result<()> {
        self.transmitter.draw(&mut failed.start.clone());
        visit(&Sample {
            frame: self.transmitter.frame(block, failed.number, 0),
            number: failed.number,
            weight: 1.0,
            first_error: Some(failed.first_error),
            first_pass: None,
        })
    }

    fn across_lanes(&mut self, block: Block, visit: Visit) -> Result<()> {
        let Self { transmitter, locator, lanes, decoded, .. } = self;
        let (mut draws, words) = (transmitter.start(block), decoded.len() / *lanes);
        for first in (0..block.frames).step_by(*lanes) {
            transmitter.draw(&mut draws);
            locator.sc.decode_batch(&transmitter.llrs, decoded);
            let sent = transmitter.sent.iter().flat_map(|sent| sent.chunks_exact(words));
            let pairs = decoded.chunks_exact_mut(words).zip(sent).take(block.frames - first);
            for (slot, (decoded, sent)) in pairs.enumerate() {
                let first_error = first_wrong_source_bit(decoded, sent);
                if first_error.is_some() {
                    visit(&Sample {
                        frame: transmitter.frame(block, first + slot, slot),
                        number: first + slot,
                        weight: 1.0,
                        first_error,
                        first_pass: Some(decoded),
                    })?;
                }
            }
        }
        Ok(())
    }
}

impl FrameSampler for Sieve {
    fn block(&mut self, block: Block, visit: Visit) -> Result<()> {
        if self.lanes == 1 {
            self.one_by_one(block, visit)
        } else {
            self.across_lanes(block, visit)
        }
    }
}
