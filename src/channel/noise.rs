//! Gaussian noise: sixteen xoshiro128++ generators side by side, and Box–Muller by polynomials.
//!
//! Every operation is exactly rounded, so all instruction sets give the same bits. The radius
//! is drawn from 41 random bits, which carries the tails to 7.6σ.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};
use rand::Rng;

use super::stream::StreamKey;
use crate::simd::{Chunk, Isa, LANES, dispatch};

// Chebyshev interpolants, lowest power first; each is within 3e-7 of its function, relatively.
/// −2·ln(1 + t)/t for 1 + t in [√½, √2].
const MINUS_TWO_LOG: [f32; 8] = [
    -1.999_999_9,
    1.000_007_5,
    -0.666_692_14,
    0.499_378_14,
    -0.398_266_97,
    0.345_564_13,
    -0.322_524_96,
    0.197_907_02,
];
/// sin(πx/2)/x in powers of x², for x in [−1, 1].
const SINE: [f32; 5] =
    [std::f32::consts::FRAC_PI_2, -0.645_963_8, 0.079_689_92, -0.004_674_143_6, 0.000_151_671_7];
/// cos(πx/2) in powers of x².
const COSINE: [f32; 5] =
    [0.999_999_94, -1.233_698_2, 0.253_650_67, -0.020_810_515, 0.000_858_134_5];

/// The bits of the angle's word that refine the radius instead.
const FINE_BITS: u32 = 0x3ff;

/// A stream of normal samples.
#[derive(Clone)]
pub(crate) struct Noise {
    isa: Isa,
    state: [[u32; LANES]; 4],
}

impl Noise {
    pub(crate) fn new(isa: Isa, key: StreamKey) -> Self {
        let mut seeds = key.generator();
        let mut state = [[0; LANES]; 4];
        for lane in 0..LANES {
            for pair in state.chunks_exact_mut(2) {
                let seed = seeds.next_u64();
                (pair[0][lane], pair[1][lane]) = (seed as u32, (seed >> 32) as u32);
            }
        }
        Self { isa, state }
    }

    /// Fills `out` with the next samples z, as `z·deviation + mean` rounded once.
    pub(crate) fn fill(&mut self, mean: f32, deviation: f32, out: &mut [Chunk]) {
        dispatch!(self.isa, simd => fill(simd, &mut self.state, mean, deviation, out));
    }
}

#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    saved: &mut [[u32; LANES]; 4],
    mean: f32,
    deviation: f32,
    out: &mut [Chunk],
) {
    let mut state = [u32x16::splat(simd, 0); 4];
    for (word, saved) in state.iter_mut().zip(&*saved) {
        *word = u32x16::load_array_ref(simd, saved);
    }
    for chunk in out {
        let [low, high] = box_muller(next_words(&mut state), next_words(&mut state));
        chunk.store([low.mul_add_precise(deviation, mean), high.mul_add_precise(deviation, mean)]);
    }
    for (word, saved) in state.iter().zip(saved) {
        word.store_array(saved);
    }
}

/// One step of xoshiro128++ (Blackman and Vigna) in every lane.
#[inline(always)]
fn next_words<S: Simd>([s0, s1, s2, s3]: &mut [u32x16<S>; 4]) -> u32x16<S> {
    let output = rotate_left(*s0 + *s3, 7) + *s0;
    let shifted = *s1 << 9;
    *s2 ^= *s0;
    *s3 ^= *s1;
    *s1 ^= *s2;
    *s0 ^= *s3;
    *s2 ^= shifted;
    *s3 = rotate_left(*s3, 11);
    output
}

#[inline(always)]
fn rotate_left<S: Simd>(words: u32x16<S>, bits: u32) -> u32x16<S> {
    (words << bits) | (words >> (32 - bits))
}

/// Two normals from two words. The angle covers half a turn; one bit gives the other half.
#[inline(always)]
fn box_muller<S: Simd>(first: u32x16<S>, second: u32x16<S>) -> [f32x16<S>; 2] {
    // The midpoint of one of 2^41 cells of (0, 1), times 2^31.
    let fine = signed_to_float(second & FINE_BITS).mul_add_precise(1.0 / 1024.0, 1.0 / 2048.0);
    let scaled_uniform = signed_to_float(first >> 1) + fine;

    let shifted = scaled_uniform.to_bits() - FRAC_1_SQRT_2.to_bits();
    let minus_exponent =
        signed_to_float(u32x16::splat(first.simd, 31) - arithmetic_exponent(shifted));
    let t = f32x16::from_bits((shifted & 0x7f_ffff) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    let radius =
        polynomial(t, &MINUS_TWO_LOG).mul_add_precise(t, minus_exponent * (2.0 * LN_2)).sqrt();
    let radius = f32x16::from_bits(radius.to_bits() ^ (first << 31));

    let angle =
        signed_to_float((second & !FINE_BITS) | FINE_BITS.div_ceil(2)) * (1.0 / 2_147_483_648.0);
    let square = angle * angle;
    [radius * polynomial(square, &COSINE), radius * (polynomial(square, &SINE) * angle)]
}

#[inline(always)]
fn arithmetic_exponent<S: Simd>(bits: u32x16<S>) -> u32x16<S> {
    (bits.bitcast::<i32x16<S>>() >> 23).bitcast()
}

#[inline(always)]
fn signed_to_float<S: Simd>(words: u32x16<S>) -> f32x16<S> {
    words.bitcast::<i32x16<S>>().to_float()
}

#[inline(always)]
fn polynomial<S: Simd, const TERMS: usize>(x: f32x16<S>, coefficients: &[f32; TERMS]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.simd, coefficients[TERMS - 1]);
    for &coefficient in coefficients[..TERMS - 1].iter().rev() {
        sum = sum.mul_add_precise(x, coefficient);
    }
    sum
}

#[cfg(test)]
mod tests;
