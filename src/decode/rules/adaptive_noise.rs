//! Perturbation that earlier attempts direct. Where all the failed words agree they may share one
//! mistake, so the LLR is pushed against them; where they differ it gets noise.
//!
//! The idea is from the abstract of Wang, Zhang, Tong, Wang and Tong. The rule is ours.

use crate::code::Code;
use crate::decode::plain_decoder::{Place, PlainDecoder, Verdict, symbols};
use crate::decode::registry::Scheme;
use crate::decode::{Amount, Decoder, DecoderSettings, Retry, RetryRule, Steer, Step};
use crate::error::Result;

const DEFAULT_REPEL: Amount = Amount(0.05);

pub(in crate::decode) struct AdaptiveNoise;

struct Rule {
    decoder: Decoder,
    /// The symbol that all failed words have, or 0.
    agreed: Vec<f32>,
}

impl RetryRule for Rule {
    fn next(&mut self, retry: &mut Retry) -> Result<Step<'_>> {
        let (last, code) = (retry.last().symbols(), &retry.last().code);
        if retry.number() == 1 {
            self.agreed.clone_from(&last);
        }
        for (agreed, last) in self.agreed.iter_mut().zip(last) {
            *agreed = if *agreed == last { last } else { 0.0 };
        }
        let (push, sigma_p) = (self.decoder.push(), self.decoder.sigma_p());
        retry.perturb_with(retry.number(), &self.agreed, |i, llr, z, agreed| {
            if agreed == 0.0 { llr + sigma_p * z } else { llr - push * code.copies(i) * agreed }
        })?;
        Ok(Step::Try(Steer::None))
    }
}

impl Scheme for AdaptiveNoise {
    fn rule(&self, decoder: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        Some(Box::new(Rule { decoder: *decoder, agreed: Vec::new() }))
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        let mut failed: Vec<Vec<f32>> = Vec::new();
        plain.until_passed(decoder.attempts(), |plain, attempt| {
            let mut llrs = plain.llrs.to_vec();
            if attempt > 0 {
                let normals = (plain.normals)(Place::Channel, attempt);
                for (i, llr) in llrs.iter_mut().enumerate() {
                    match failed.iter().all(|word| word[i] == failed[0][i]) {
                        true => *llr -= decoder.push() * plain.code.copies(i) * failed[0][i],
                        false => *llr += plain.noise(i, decoder.sigma_p(), normals[i]),
                    }
                }
            }
            let source = plain.list(&llrs, decoder.list());
            failed.push(symbols(&source));
            Some(source)
        })
    }

    fn memory(&self, _: &Decoder, code: &Code) -> usize {
        code.n()
    }

    fn complete(&self, settings: &mut DecoderSettings) {
        settings.repel.get_or_insert(DEFAULT_REPEL);
    }
}
