//! The frames of a block: source, encoder and link.

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::link::Link;
use super::task::Block;
use super::{OperatingPoint, Payload, Simulator};
use crate::channel::noise::Noise;
use crate::channel::stream::Purpose;
use crate::code::Code;
use crate::decode::Frame;
use crate::simd::{Chunk, Isa, dispatch};

/// A block's random streams. A copy draws the same frames again.
#[derive(Clone)]
pub(super) struct Draws {
    noise: Noise,
    source: Xoshiro256PlusPlus,
}

/// Holds a batch of frames.
pub(super) struct Transmitter {
    isa: Isa,
    code: Code,
    link: Box<dyn Link>,
    pub llrs: Vec<Chunk>,
    /// The codewords, unless they are all-zero.
    pub sent: Option<Vec<u32>>,
}

impl Transmitter {
    pub(super) fn new(simulator: &Simulator, point: &OperatingPoint, batch: usize) -> Self {
        let (isa, code) = (simulator.isa, point.code().clone());
        let words = batch * code.words();
        let sent = (simulator.payload == Payload::Random).then(|| vec![0; words]);
        Self { isa, link: point.link(isa), llrs: Chunk::zeros(words), sent, code }
    }

    pub(super) fn start(&self, block: Block) -> Draws {
        Draws {
            noise: Noise::new(self.isa, block.key.purpose(Purpose::Channel)),
            source: block.key.purpose(Purpose::Payload).generator(),
        }
    }

    /// Sends the next batch.
    pub(super) fn draw(&mut self, draws: &mut Draws) {
        let words = self.code.words();
        let mut codewords = self.sent.iter_mut().flat_map(|sent| sent.chunks_exact_mut(words));
        for llrs in self.llrs.chunks_exact_mut(words) {
            let codeword = codewords.next().map(|codeword| {
                random_codeword(self.isa, &self.code, &mut draws.source, codeword);
                &*codeword
            });
            self.link.send(codeword, &mut draws.noise, llrs);
        }
    }

    /// The frame in `slot` of the batch, whose number in `block` is `number`.
    pub(super) fn frame(&self, block: Block, number: usize, slot: usize) -> Frame<'_> {
        let span = slot * self.code.words()..(slot + 1) * self.code.words();
        Frame {
            llrs: &self.llrs[span.clone()],
            perturbation: block.key.purpose(Purpose::Perturbation).child(number as u64),
            sent: self.sent.as_ref().map(|sent| &sent[span]),
        }
    }
}

/// Source, CRC and encoder.
pub(crate) fn random_codeword(
    isa: Isa,
    code: &Code,
    source: &mut Xoshiro256PlusPlus,
    codeword: &mut [u32],
) {
    let (pairs, odd) = codeword.as_chunks_mut();
    for pair in pairs {
        let bits = source.next_u64();
        *pair = [bits as u32, (bits >> 32) as u32];
    }
    odd.fill_with(|| source.next_u64() as u32);
    dispatch!(isa, _simd => code.encode_packed(codeword));
}
