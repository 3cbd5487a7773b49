//! Block error rates.

use super::blocks::{Block, Counts, Task, add, describe_powers};
use super::transmitter::Transmitter;
use super::{OperatingPoint, Proportion, Simulator, Stop};
use crate::decode::{Frame, Workspace};
use crate::{Decoder, Result};

/// The outcome of one decoder at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlerCounts {
    /// Frames sent.
    pub frames: u64,
    /// Frames that came back wrong or failed the CRC.
    pub errors: u64,
    /// Errors that passed the CRC.
    pub undetected: u64,
    /// Attempts beyond each frame's first.
    pub retries: u64,
}

impl BlerCounts {
    /// The block error rate.
    pub fn bler(&self) -> Proportion {
        Proportion::new(self.errors, self.frames)
    }

    /// Decoding attempts per frame.
    pub fn mean_attempts(&self) -> f64 {
        1.0 + self.retries as f64 / self.frames as f64
    }
}

/// The counts of one frame, in the order in which blocks hold them.
pub(super) fn frame_counts(wrong: bool, crc_ok: bool, attempts: usize) -> [u64; 3] {
    [wrong.into(), (wrong && crc_ok).into(), attempts as u64 - 1]
}

/// Everything about a decoder that determines its counts.
pub(crate) fn describe_decoder(decoder: &Decoder) -> String {
    format!(
        "decoder={} attempts={} {}",
        decoder.kind,
        decoder.attempts,
        describe_powers(decoder.power.as_slice())
    )
}

impl Simulator {
    /// Counts the frame errors of `decoder`.
    pub fn bler(
        &self,
        point: &OperatingPoint,
        decoder: &Decoder,
        stop: Stop,
    ) -> Result<BlerCounts> {
        self.count_errors("bler", point, decoder, stop, || {
            let mut transmitter = Transmitter::new(self, point);
            let mut workspace = Workspace::new(self.isa, point.code());
            move |block| {
                let mut counts = vec![0; 3];
                transmitter.failures(block, |frame: &Frame, _| {
                    let decision = workspace.decode(decoder, frame);
                    let wrong = decision.is_wrong(frame);
                    add(&mut counts, &frame_counts(wrong, decision.crc_ok, decision.attempts));
                });
                counts
            }
        })
    }

    pub(super) fn count_errors<W: FnMut(Block) -> Counts>(
        &self,
        chain: &str,
        point: &OperatingPoint,
        decoder: &Decoder,
        stop: Stop,
        new_worker: impl Fn() -> W + Sync,
    ) -> Result<BlerCounts> {
        decoder.check_code(point.code())?;
        let mut totals = [0; 3];
        let task = Task {
            measurement: format!("{chain} {}", describe_decoder(decoder)),
            width: totals.len(),
            per_error: 0,
            stop,
        };
        let frames =
            self.run_blocks(point, &task, new_worker, |counts| add(&mut totals, counts))?;
        let [errors, undetected, retries] = totals;
        Ok(BlerCounts { frames, errors, undetected, retries })
    }
}
