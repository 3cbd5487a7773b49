//! The whole link, written plainly: the specification of the fast chain. It shares neither
//! noise nor encoder nor decoder with that one, so the two agree only within sampling error.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::StandardNormal;

use super::bler::frame_counts;
use super::blocks::{Block, add};
use super::{BlerCounts, OperatingPoint, Simulator, Stop};
use crate::channel::stream::Purpose;
use crate::decode::plain;
use crate::{Decoder, Result};

impl Simulator {
    pub(crate) fn plain_bler(
        &self,
        point: &OperatingPoint,
        decoder: &Decoder,
        stop: Stop,
    ) -> Result<BlerCounts> {
        self.count_errors("plain-bler", point, decoder, stop, || {
            |block: Block| {
                let mut link = block.key.purpose(Purpose::Channel).generator();
                let mut retries = block.key.purpose(Purpose::Perturbation).generator();
                let mut counts = vec![0; 3];
                for _ in 0..block.frames {
                    add(&mut counts, &one_frame(point, decoder, &mut link, &mut retries));
                }
                counts
            }
        })
    }
}

fn one_frame(
    point: &OperatingPoint,
    decoder: &Decoder,
    link: &mut Xoshiro256PlusPlus,
    retries: &mut Xoshiro256PlusPlus,
) -> [u64; 3] {
    let code = point.code();
    let crc = code.spec().crc;
    let payload: Vec<bool> = (0..code.k()).map(|_| link.random()).collect();
    let mut source = vec![false; code.n()];
    for (&position, &bit) in
        code.information_set().iter().zip(payload.iter().chain(&crc.check_bits(&payload)))
    {
        source[position] = bit;
    }

    let variance = point.noise_variance().value();
    let receive = |bit: bool| {
        let symbol = if bit { -1.0 } else { 1.0 };
        (2.0 * (symbol + variance.sqrt() * link.sample::<f64, _>(StandardNormal)) / variance) as f32
    };
    let llrs: Vec<f32> = plain::transform(&source).into_iter().map(receive).collect();

    let mut input = llrs.clone();
    for attempt in 1..=decoder.attempts {
        if attempt > 1 {
            input = llrs
                .iter()
                .map(|llr| llr + decoder.sigma_p() * retries.sample::<f32, _>(StandardNormal))
                .collect();
        }
        let estimate = plain::decode(code, &input);
        let message: Vec<bool> =
            code.information_set().iter().map(|&position| estimate[position]).collect();
        let (returned, checks) = message.split_at(code.k());
        if crc.check_bits(returned) == checks {
            return frame_counts(returned != payload, true, attempt);
        }
    }
    frame_counts(true, false, decoder.attempts)
}
