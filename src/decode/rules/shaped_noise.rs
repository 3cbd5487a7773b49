//! Three changes to Algorithm 1, which combine: a retry decodes L ± σp·z − A·(2/σ²)·x̂.
//!
//! Antithetic retries use each z twice, with both signs. The same noise cannot repair an error in
//! both directions, so a pair succeeds twice as often as one retry. Binary noise keeps only the
//! sign of z. x̂ is the last word that failed, as ±1.

use crate::code::Code;
use crate::decode::plain_decoder::{Place, PlainDecoder, Verdict, symbols};
use crate::decode::registry::Scheme;
use crate::decode::{Decoder, NoiseLaw, Retry, RetryRule, Steer, Step};
use crate::error::Result;

pub(super) struct Shaped;

struct Rule(Decoder);

impl RetryRule for Rule {
    fn next(&mut self, retry: &mut Retry) -> Result<Step<'_>> {
        let (Self(decoder), number) = (&*self, retry.number());
        let (draw, sigma_p) = match decoder.is_antithetic() {
            true if number % 2 == 0 => (number / 2, -decoder.sigma_p()),
            true => (number.div_ceil(2), decoder.sigma_p()),
            false => (number, decoder.sigma_p()),
        };
        let is_binary = decoder.settings().noise == Some(NoiseLaw::Binary);
        let (code, push) = (&retry.last().code, decoder.push());
        let shaped = |z: f32| if is_binary { 1f32.copysign(z) } else { z };
        if let Some(pattern) = code.pattern() {
            retry.perturb_with(draw, &retry.last().symbols(), |i, llr, z, symbol| {
                let noise = if is_binary { pattern.copies[i].sqrt().copysign(z) } else { z };
                llr + sigma_p * noise - push * pattern.copies[i] * symbol
            })?;
        } else if push == 0.0 {
            retry.perturb(draw, |_, llr, z| llr + sigma_p * shaped(z))?;
        } else {
            retry.perturb_with(draw, &retry.last().symbols(), |_, llr, z, symbol| {
                llr + sigma_p * shaped(z) - push * symbol
            })?;
        }
        Ok(Step::Try(Steer::None))
    }
}

impl Scheme for Shaped {
    fn rule(&self, decoder: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        Some(Box::new(Rule(*decoder)))
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        let (mut noise, mut draws, mut failed): (Vec<f32>, usize, Vec<f32>) = Default::default();
        plain.until_passed(decoder.attempts(), |plain, attempt| {
            let mut llrs = plain.llrs.to_vec();
            if attempt > 0 {
                if decoder.is_antithetic() && attempt % 2 == 0 {
                    noise.iter_mut().for_each(|z| *z = -*z);
                } else {
                    draws += 1;
                    noise = (plain.normals)(Place::Channel, draws);
                }
                if decoder.settings().noise == Some(NoiseLaw::Binary) {
                    noise.iter_mut().for_each(|z| *z = z.signum());
                }
                for (i, llr) in llrs.iter_mut().enumerate() {
                    *llr = *llr + plain.noise(i, decoder.sigma_p(), noise[i])
                        - decoder.push() * plain.code.copies(i) * failed[i];
                }
            }
            let source = plain.list(&llrs, decoder.list());
            failed = symbols(&source);
            Some(source)
        })
    }

    fn memory(&self, _: &Decoder, code: &Code) -> usize {
        code.n()
    }
}
