//! SC in fixed point of up to eight bits, with a frame in each byte of a register.

mod quantise;
mod walk;

use fearless_simd::prelude::*;

use super::FixedPoint;
use crate::code::Code;
use crate::simd::{BLOCK_BYTES, CHUNK, Chunk, Isa, dispatch, transpose_blocks};
use quantise::quantise;
use walk::Walk;

/// A cache line, and the widest register.
const LINE: usize = 64;

/// Bytes that are aligned as registers like them.
struct Aligned(Vec<Chunk>);

impl Aligned {
    fn zeros(count: usize) -> Self {
        Self(Chunk::zeros(count.div_ceil(size_of::<Chunk>())))
    }

    fn all(&mut self) -> &mut [i8] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

pub(crate) struct ByteSc {
    isa: Isa,
    format: FixedPoint,
    unfrozen: Vec<u8>,
    unfrozen_before: Vec<u32>,
    /// Frame by frame: the quantised LLRs, which the packed codeword then replaces.
    frames: Aligned,
    /// Position by position: the LLRs and as much scratch, and the codewords.
    rows: Aligned,
    bits: Aligned,
}

impl ByteSc {
    pub(crate) fn serves(code: &Code, format: FixedPoint) -> bool {
        format.limits()[1] <= i8::MAX.into() && code.parity_positions().is_empty()
    }

    /// The frames that are decoded together.
    pub(crate) fn lanes(isa: Isa) -> usize {
        isa.lanes() * size_of::<f32>()
    }

    pub(crate) fn new(isa: Isa, code: &Code, format: FixedPoint) -> Self {
        let unfrozen: Vec<u8> =
            code.unfrozen_mask().iter().flat_map(|word| word.to_le_bytes()).collect();
        let mut unfrozen_before = vec![0];
        for (index, byte) in unfrozen.iter().enumerate() {
            unfrozen_before.push(unfrozen_before[index] + byte.count_ones());
        }
        let (n, lanes) = (code.words() * CHUNK, Self::lanes(isa));
        Self {
            isa,
            format,
            frames: Aligned::zeros(lanes * (n + LINE)),
            rows: Aligned::zeros(2 * lanes * n),
            bits: Aligned::zeros(lanes * unfrozen.len().max(BLOCK_BYTES)),
            unfrozen,
            unfrozen_before,
        }
    }

    /// From one frame to the next. The spare line keeps them from competing for the same cache sets.
    fn stride(&self) -> usize {
        8 * self.unfrozen.len() + LINE
    }

    /// Quantises a frame into its lane.
    pub(crate) fn load(&mut self, lane: usize, llrs: &[Chunk]) {
        let (scale, limit) = (self.format.scale(), self.format.limits()[0] as i8);
        let start = lane * self.stride();
        let frame = self.frames.all()[start..].as_chunks_mut().0;
        dispatch!(self.isa, simd => quantise(simd, llrs, scale, limit, frame));
    }

    /// Decodes the frames that were loaded.
    pub(crate) fn decode(&mut self) {
        dispatch!(self.isa, simd => self.decode_on(simd));
    }

    #[inline(always)]
    fn decode_on<S: Simd>(&mut self, simd: S) {
        let (lanes, stride, bytes) = (S::i8s::LEN, self.stride(), self.unfrozen.len());
        let (frames, bits) = (self.frames.all(), self.bits.all());
        let (input, scratch) = self.rows.all().split_at_mut(lanes * 8 * bytes);
        for (tile, rows) in input.chunks_exact_mut(lanes * BLOCK_BYTES).enumerate() {
            transpose_blocks(
                simd,
                #[inline(always)]
                |frame| {
                    let mut row = [[0; BLOCK_BYTES]; LINE / BLOCK_BYTES];
                    for (block, bytes) in row[..lanes / BLOCK_BYTES].iter_mut().enumerate() {
                        let start = (block * BLOCK_BYTES + frame) * stride + tile * BLOCK_BYTES;
                        bytes.copy_from_slice(&frames[start..start + BLOCK_BYTES]);
                    }
                    S::i8s::from_slice(simd, &row.as_flattened()[..lanes])
                },
                #[inline(always)]
                |position, llrs| llrs.store_slice(&mut rows[position * lanes..][..lanes]),
            );
        }
        let (unfrozen, unfrozen_before) = (&self.unfrozen[..], &self.unfrozen_before[..]);
        let walk = Walk { simd, limit: self.format.limits()[1] as i8, unfrozen, unfrozen_before };
        walk.node(0, input, scratch, &mut bits[..lanes * bytes]);
        for (tile, rows) in bits.chunks_exact(lanes * BLOCK_BYTES).enumerate() {
            transpose_blocks(
                simd,
                #[inline(always)]
                |byte| S::i8s::from_slice(simd, &rows[byte * lanes..][..lanes]),
                #[inline(always)]
                |frame, row| {
                    for (block, bytes) in row.as_slice().chunks_exact(BLOCK_BYTES).enumerate() {
                        let start = (block * BLOCK_BYTES + frame) * stride + tile * BLOCK_BYTES;
                        frames[start..start + BLOCK_BYTES].copy_from_slice(bytes);
                    }
                },
            );
        }
    }

    /// The codeword of the frame in `lane`.
    pub(crate) fn codeword(&self, lane: usize, words: &mut [u32]) {
        let frames: &[u32] = bytemuck::cast_slice(&self.frames.0);
        for (word, &stored) in words.iter_mut().zip(&frames[lane * self.stride() / 4..]) {
            *word = u32::from_le(stored);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Crc;
    use crate::decode::tests::{chunks, noisy, unpack};
    use crate::decode::{Arithmetic, Decoder, plain, plain_decoder};
    use crate::testing::code;

    #[test]
    fn every_lane_equals_the_plain_decoder() {
        for (n, k, bits) in [
            (2, 1, [3, 3, 0]),
            (16, 11, [4, 5, 0]),
            (64, 64, [6, 8, 1]),
            (512, 300, [8, 8, 4]),
            (256, 20, [2, 4, 0]),
            (1024, 512, [6, 8, 1]),
        ] {
            let (code, format) =
                (code(n, k, Crc::NONE), FixedPoint::new(bits[0], bits[1], bits[2]).unwrap());
            let decoder = Decoder::sc().with_arithmetic(Arithmetic::Fixed(format)).unwrap();
            let frame = |lane: usize| {
                noisy(n, lane as u64)
                    .into_iter()
                    .enumerate()
                    .map(|(i, llr)| if (i * lane) % 7 == 3 { -llr } else { llr })
                    .map(|llr| if lane == 5 { llr * 1e7 } else { llr })
                    .collect::<Vec<_>>()
            };
            for isa in Isa::all() {
                let (mut sc, mut words) = (ByteSc::new(isa, &code, format), vec![0; code.words()]);
                (0..ByteSc::lanes(isa))
                    .for_each(|lane| sc.load(lane, &chunks(&code, &frame(lane))));
                sc.decode();
                for lane in 0..ByteSc::lanes(isa) {
                    sc.codeword(lane, &mut words);
                    let expected =
                        plain_decoder::decode(&code, &decoder, &frame(lane), &mut |_, _| {
                            Vec::new()
                        });
                    assert_eq!(
                        unpack(&code, &words),
                        plain::transform(&expected.source),
                        "N = {n}, lane {lane}"
                    );
                }
            }
        }
    }
}
