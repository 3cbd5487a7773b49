//! SC in fixed point of up to eight bits, with a frame in each byte of a register.

mod quantise;
mod walk;

use fearless_simd::prelude::*;

use super::FixedPoint;
use crate::code::Code;
use crate::simd::{BLOCK_BYTES, CHUNK, Chunk, Isa, dispatch, transpose_blocks};
use quantise::quantised;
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
    /// A tile has sixteen bytes of each frame: quantised LLRs, which packed codewords then replace.
    tiles: Aligned,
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
            tiles: Aligned::zeros(n / BLOCK_BYTES * stride(lanes)),
            rows: Aligned::zeros(2 * lanes * n),
            bits: Aligned::zeros(lanes * unfrozen.len().max(BLOCK_BYTES)),
            unfrozen,
            unfrozen_before,
        }
    }

    /// Quantises a frame into its lane.
    pub(crate) fn load(&mut self, lane: usize, llrs: &[Chunk]) {
        let (scale, limit) = (self.format.scale(), self.format.limits()[0] as i8);
        dispatch!(self.isa, simd => load(simd, llrs, (scale, limit), lane, self.tiles.all()));
    }

    /// Decodes the frames that were loaded.
    pub(crate) fn decode(&mut self) {
        dispatch!(self.isa, simd => self.decode_on(simd));
    }

    #[inline(always)]
    fn decode_on<S: Simd>(&mut self, simd: S) {
        let (lanes, bytes) = (S::i8s::LEN, self.unfrozen.len());
        let (tiles, bits, square) = (self.tiles.all(), self.bits.all(), lanes * BLOCK_BYTES);
        let (input, scratch) = self.rows.all().split_at_mut(lanes * 8 * bytes);
        for (tile, rows) in tiles.chunks_exact(stride(lanes)).zip(input.chunks_exact_mut(square)) {
            transpose_blocks(simd, tile, rows);
        }
        let (unfrozen, unfrozen_before) = (&self.unfrozen[..], &self.unfrozen_before[..]);
        let walk = Walk { simd, limit: self.format.limits()[1] as i8, unfrozen, unfrozen_before };
        walk.node(0, input, scratch, &mut bits[..lanes * bytes]);
        for (rows, tile) in bits.chunks_exact(square).zip(tiles.chunks_exact_mut(stride(lanes))) {
            transpose_blocks(simd, rows, tile);
        }
    }

    /// The codeword of the frame in `lane`.
    pub(crate) fn codeword(&self, lane: usize, words: &mut [u32]) {
        let pieces: &[[u32; 4]] = bytemuck::cast_slice(&self.tiles.0);
        let step = stride(Self::lanes(self.isa)) / BLOCK_BYTES;
        let (groups, short) = words.as_chunks_mut();
        for (tile, words) in groups.iter_mut().enumerate() {
            *words = pieces[tile * step + lane].map(u32::from_le);
        }
        short.iter_mut().zip(pieces[lane]).for_each(|(word, stored)| *word = u32::from_le(stored));
    }
}

/// From one tile to the next. The spare line keeps them from competing for the same cache sets.
const fn stride(lanes: usize) -> usize {
    lanes * BLOCK_BYTES + LINE
}

#[inline(always)]
fn load<S: Simd>(
    simd: S,
    llrs: &[Chunk],
    (scale, limit): (f32, i8),
    lane: usize,
    tiles: &mut [i8],
) {
    let step = stride(S::i8s::LEN) / BLOCK_BYTES;
    for (chunk, pieces) in llrs.iter().zip(tiles.as_chunks_mut().0.chunks_exact_mut(2 * step)) {
        let (low, high) = quantised(simd, chunk, scale, limit).split();
        (pieces[lane], pieces[lane + step]) = (low.to_array(), high.to_array());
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
