//! Runs any decoder on one frame, in memory that is reused from frame to frame.

use super::perturb::Perturber;
use super::sc::FastSc;
use super::{Decoder, Frame};
use crate::Code;
use crate::code::bits::polar_transform;
use crate::simd::Isa;

/// What a decoder returned.
pub(crate) struct Decision<'a> {
    /// û, from the last attempt.
    pub source: &'a [u32],
    pub crc_ok: bool,
    pub attempts: usize,
}

pub(crate) struct Workspace {
    code: Code,
    sc: FastSc,
    perturber: Perturber,
    word: Vec<u32>,
}

impl Workspace {
    pub(crate) fn new(isa: Isa, code: &Code) -> Self {
        Self {
            code: code.clone(),
            sc: FastSc::new(isa, code),
            perturber: Perturber::new(isa),
            word: vec![0; code.words()],
        }
    }

    pub(crate) fn decode(&mut self, decoder: &Decoder, frame: &Frame) -> Decision<'_> {
        let mut attempts = 0;
        loop {
            let llrs = match attempts {
                0 => frame.llrs,
                retry => self.perturber.perturb(frame, retry, decoder.sigma_p()),
            };
            self.sc.decode(llrs, &mut self.word);
            polar_transform(&mut self.word);
            attempts += 1;
            let crc_ok = self.code.passes_crc(&self.word);
            if crc_ok || attempts == decoder.attempts {
                return Decision { source: &self.word, crc_ok, attempts };
            }
        }
    }
}
