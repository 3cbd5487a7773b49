//! The sieve for fixed point of up to eight bits.

use super::{FrameSampler, Sample, Visit};
use crate::code::Code;
use crate::decode::FixedPoint;
use crate::decode::byte_sc::ByteSc;
use crate::decode::locator::first_wrong_source_bit;
use crate::error::Result;
use crate::sim::task::{Block, frames_per_block};
use crate::sim::transmitter::Transmitter;
use crate::sim::{OperatingPoint, Simulator};

const FEWEST_FRAMES: u64 = 16;

pub(super) struct ByteSieve {
    lanes: usize,
    transmitter: Transmitter,
    sc: ByteSc,
    /// The codewords of the frames in the lanes.
    sent: Vec<u32>,
    decoded: Vec<u32>,
}

impl ByteSieve {
    /// A block of a long code would leave most lanes empty.
    pub(super) fn serves(code: &Code, format: FixedPoint) -> bool {
        ByteSc::serves(code, format) && frames_per_block(code.n()) >= FEWEST_FRAMES
    }

    pub(super) fn new(simulator: &Simulator, point: &OperatingPoint, format: FixedPoint) -> Self {
        let code = point.code();
        Self {
            lanes: ByteSc::lanes(simulator.isa),
            transmitter: Transmitter::new(simulator, point, 1),
            sc: ByteSc::new(simulator.isa, code, format),
            sent: Vec::new(),
            decoded: vec![0; code.words()],
        }
    }
}

impl FrameSampler for ByteSieve {
    fn block(&mut self, block: Block, visit: Visit) -> Result<()> {
        let Self { lanes, ref mut transmitter, ref mut sc, ref mut sent, ref mut decoded } = *self;
        // The rare failure is drawn again, so that no frame's floats need be kept.
        let mut draws = transmitter.start(block);
        let mut starts = vec![draws.clone(); lanes];
        for first in (0..block.frames).step_by(lanes) {
            sent.clear();
            for (lane, start) in starts.iter_mut().enumerate().take(block.frames - first) {
                *start = draws.clone();
                transmitter.draw(&mut draws);
                sc.load(lane, &transmitter.llrs);
                sent.extend_from_slice(
                    transmitter.sent.as_deref().expect("fixed point sends a random payload"),
                );
            }
            sc.decode();
            for (lane, (start, sent)) in
                starts.iter_mut().zip(sent.chunks_exact(decoded.len())).enumerate()
            {
                sc.codeword(lane, decoded);
                let (number, first_error) = (first + lane, first_wrong_source_bit(decoded, sent));
                if first_error.is_some() {
                    transmitter.draw(start);
                    visit(&Sample {
                        frame: transmitter.frame(block, number, 0),
                        number,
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
