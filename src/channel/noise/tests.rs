use std::f64::consts::FRAC_PI_2;

use fearless_simd::Fallback;
use rand::SeedableRng;
use rand::rngs::Xoshiro128PlusPlus;

use super::*;
use crate::numeric::normal::q;
use crate::simd::{CHUNK, values};

fn samples(isa: Isa, key: StreamKey, chunks: usize) -> Vec<f32> {
    let mut out = Chunk::zeros(chunks);
    Noise::new(isa, key).fill(0.0, 1.0, &mut out);
    values(&out).to_vec()
}

/// Box–Muller as the manual defines it, in double precision.
fn exact_pair(first: u32, second: u32) -> [f64; 2] {
    let cell = f64::from(first >> 1) * 1024.0 + f64::from(second & 0x3ff);
    let radius = (-2.0 * ((cell + 0.5) / 2f64.powi(41)).ln()).sqrt();
    let radius = if first & 1 == 1 { -radius } else { radius };
    let angle = (f64::from(second as i32 >> 10) + 0.5) / 2f64.powi(21) * FRAC_PI_2;
    [radius * angle.cos(), radius * angle.sin()]
}

fn kernel_pair(first: u32, second: u32) -> [f64; 2] {
    let words = |word| u32x16::splat(Fallback::new(), word);
    let [uniform, turn] = from_words(words(first), words(second));
    cartesian(polar(squared([uniform, turn])), 0.0, 1.0).map(|vector| f64::from(vector[0]))
}

#[test]
fn each_lane_is_rands_xoshiro128_through_box_muller() {
    let key = StreamKey::new(3);
    let drawn = samples(Isa::best(), key, 2000);
    let mut seeds = key.generator();
    for lane in 0..LANES {
        let mut generator = Xoshiro128PlusPlus::from_rng(&mut seeds);
        for chunk in drawn.chunks(CHUNK) {
            let exact = exact_pair(generator.next_u32(), generator.next_u32());
            // Rounding the uniform to 24 bits moves a radius r by up to 6e-8/r.
            let tolerance = 2e-6 + 1e-7 / exact[0].hypot(exact[1]);
            assert!((f64::from(chunk[lane]) - exact[0]).abs() < tolerance);
            assert!((f64::from(chunk[lane + LANES]) - exact[1]).abs() < tolerance);
        }
    }
}

#[test]
fn every_instruction_set_draws_the_same_bits() {
    let scalar = samples(Isa::Scalar, StreamKey::new(1), 20_000);
    for isa in Isa::all() {
        assert!(samples(isa, StreamKey::new(1), 20_000) == scalar, "{isa:?}");
    }
}

#[test]
fn the_distribution_is_normal_out_to_five_sigma() {
    const BINS: usize = 22;
    let mut counts = [0.0; BINS];
    for block in 0..256 {
        for z in samples(Isa::best(), StreamKey::new(5).child(block), 1 << 14) {
            counts[((2.0 * z + 11.0).max(0.0) as usize).min(BINS - 1)] += 1.0;
        }
    }
    let total: f64 = counts.iter().sum();
    let above = |edge: usize| match edge {
        0 => 1.0,
        BINS => 0.0,
        _ => q((edge as f64 - 11.0) / 2.0),
    };
    for (bin, count) in counts.iter().enumerate() {
        let expected = total * (above(bin) - above(bin + 1));
        assert!(
            (count - expected).abs() < 4.0 * expected.sqrt(),
            "bin {bin}: {count} for {expected}"
        );
    }
}

/// Sampling cannot reach these tails, so this counts the inputs that lead there.
#[test]
fn the_tails_are_true_out_to_seven_sigma() {
    const ANGLES: u32 = 512;
    for (threshold, tolerance) in [(6.5, 0.002), (7.0, 0.01)] {
        let mut beyond = 0.0;
        for cell in 0..2048u32 {
            for angle in 0..ANGLES {
                let pair = kernel_pair(cell >> 10 << 1, (angle << 23 | 1 << 22) | (cell & 0x3ff));
                beyond += pair.iter().filter(|z| z.abs() > threshold).count() as f64;
            }
        }
        let probability = beyond / 2.0 / f64::from(ANGLES) / 2f64.powi(41);
        assert!((probability / (2.0 * q(threshold)) - 1.0).abs() < tolerance, "{probability}");
    }
    assert!(kernel_pair(0, 0)[0] > 7.6);
    assert_eq!(kernel_pair(u32::MAX, u32::MAX).map(f64::abs), [0.0; 2]);
}

#[test]
fn lanes_steps_and_blocks_are_uncorrelated() {
    const ROWS: usize = 20_000;
    let blocks = [0, 1].map(|block| samples(Isa::best(), StreamKey::new(1).child(block), 2 * ROWS));
    // A column is one place in two successive chunks of one block.
    let columns: Vec<Vec<f64>> = (0..4 * CHUNK)
        .map(|c| blocks[c % 2].iter().skip(c / 2).step_by(2 * CHUNK).map(|&z| z.into()).collect())
        .collect();
    let limit = 5.0 * (ROWS as f64).sqrt();
    for (i, a) in columns.iter().enumerate() {
        for b in &columns[..i] {
            let linear: f64 = a.iter().zip(b).map(|(x, y)| x * y).sum();
            let energy: f64 =
                a.iter().zip(b).map(|(x, y)| (x * x - 1.0) * (y * y - 1.0) / 2.0).sum();
            assert!(linear.abs() < limit && energy.abs() < limit, "column {i}");
        }
    }
}
