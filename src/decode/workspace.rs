//! Runs any decoder on one frame, in memory that is reused from frame to frame.

use super::perturb::Perturber;
use super::sc::FastSc;
use super::{Decoder, Frame};
use crate::Code;
use crate::code::bits::polar_transform;
use crate::simd::{Chunk, Isa};

/// What a decoder returned.
pub(crate) struct Decision<'a> {
    /// û, from the last attempt.
    pub source: &'a [u32],
    pub crc_ok: bool,
    pub attempts: usize,
}

impl Decision<'_> {
    /// Whether it is anything but the word that was sent.
    pub(crate) fn is_wrong(&self, frame: &Frame) -> bool {
        let Some(sent) = frame.sent else {
            return self.source.iter().any(|&word| word != 0);
        };
        let mut reencoded = self.source.to_vec();
        polar_transform(&mut reencoded);
        reencoded != sent
    }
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

    /// Runs SC with `decide` turning the index and LLR of each information bit into that bit.
    pub(crate) fn steer(&mut self, llrs: &[Chunk], decide: &mut dyn FnMut(usize, f32) -> bool) {
        self.sc.decode_steered(llrs, &mut self.word, decide);
    }

    pub(crate) fn decode(&mut self, decoder: &Decoder, frame: &Frame) -> Decision<'_> {
        let mut attempts = 0;
        loop {
            let llrs: &[Chunk] = match attempts {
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
