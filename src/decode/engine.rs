//! Runs a pass and a retry rule on one frame, in memory that is reused from frame to frame.

mod lockstep;

use super::noise::RetryNoise;
use super::pass::ListPass;
use super::retry::{Plan, plan};
use super::{Attempt, CustomDecoder, Decoder, Frame, Llrs, Pass, RetryRule, Steer};
use crate::code::Code;
use crate::code::bits::first_one;
use crate::error::Result;
use crate::simd::{Chunk, Isa, LANES};

/// What a decoder returned.
pub(crate) struct Decision<'a> {
    /// û, from the last attempt.
    pub source: &'a [u32],
    pub crc_ok: bool,
    pub attempts: usize,
}

impl Decision<'_> {
    /// The first bit of û that differs from what was sent.
    pub(crate) fn first_error(&self, frame: &Frame) -> Option<usize> {
        frame.sent.map_or_else(|| first_one(self.source), |_| first_one(&self.errors(frame)))
    }

    /// û minus what was sent.
    pub(crate) fn errors(&self, frame: &Frame) -> Vec<u32> {
        let mut errors = frame.sent_source().unwrap_or_else(|| vec![0; self.source.len()]);
        errors.iter_mut().zip(self.source).for_each(|(sent, decided)| *sent ^= decided);
        errors
    }

    pub(crate) fn is_wrong(&self, frame: &Frame) -> bool {
        self.first_error(frame).is_some()
    }
}

/// The working memory of all decoders of one code.
pub(crate) struct Engine {
    own_pass: ListPass,
    /// Of the last decoder that had a pass of its own.
    special_pass: Option<(Decoder, Box<dyn Pass>)>,
    custom_pass: Option<Box<dyn Pass>>,
    custom_rule: Option<Box<dyn RetryRule>>,
    noise: RetryNoise,
    quantised: Vec<Chunk>,
    /// The LLRs of a retry, or of several that will be decoded together.
    perturbed: Vec<Chunk>,
    attempt: Attempt,
}

impl Engine {
    pub(crate) fn new(isa: Isa, code: &Code) -> Self {
        Self {
            own_pass: ListPass::new(isa, code, 1),
            special_pass: None,
            custom_pass: None,
            custom_rule: None,
            noise: RetryNoise::new(isa, code.pattern()),
            quantised: Vec::new(),
            perturbed: Vec::new(),
            attempt: Attempt::new(code),
        }
    }

    /// With the caller's parts, which stand in for those of every decoder that it runs.
    pub(crate) fn with_parts(isa: Isa, code: &Code, decoder: &CustomDecoder) -> Self {
        let (custom_pass, custom_rule) = (decoder.own_pass(code), decoder.own_rule(code));
        Self { custom_pass, custom_rule, ..Self::new(isa, code) }
    }

    pub(crate) fn decode(&mut self, decoder: &Decoder, frame: &Frame) -> Result<Decision<'_>> {
        self.decode_by(decoder, None, frame, None)
    }

    /// With `trial`, if given, in place of any other rule, and the source word of the first pass if
    /// that is known.
    pub(crate) fn decode_by(
        &mut self,
        decoder: &Decoder,
        trial: Option<&mut (dyn RetryRule + 'static)>,
        frame: &Frame,
        first_pass: Option<&[u32]>,
    ) -> Result<Decision<'_>> {
        let Self {
            own_pass,
            special_pass,
            custom_pass,
            custom_rule,
            noise,
            quantised,
            perturbed,
            attempt,
            ..
        } = self;
        own_pass.prepare(decoder.list_at(0), decoder.arithmetic());
        let named_pass = match decoder.kind().scheme().own_pass() {
            None => own_pass as &mut dyn Pass,
            Some(make) => {
                special_pass.take_if(|(made_for, _)| made_for != decoder);
                &mut *special_pass
                    .get_or_insert_with(|| (*decoder, make(noise.isa, &attempt.code, decoder)))
                    .1
            }
        };
        let (pass, custom_rule) = (
            custom_pass.as_deref_mut().unwrap_or(named_pass),
            trial.or(custom_rule.as_deref_mut()),
        );
        let n = attempt.code.n();
        let frame = &frame.seen_by(decoder, n, quantised);
        let received = Llrs::new(frame.llrs, n);
        attempt.start(true);
        match first_pass {
            Some(source) => attempt.source.copy_from_slice(source),
            None => pass.run(received, attempt)?,
        }
        let (mut crc_ok, mut attempts) = (attempt.passes_crc(), 1);
        let may_retry = !crc_ok && decoder.attempts() > 1;
        let mut own_rule =
            (may_retry && custom_rule.is_none()).then(|| decoder.rule(&attempt.code)).flatten();
        if let Some(rule) = custom_rule.or(own_rule.as_deref_mut()).filter(|_| may_retry) {
            if rule.reads_decisions() {
                // The fast first pass skipped most decision LLRs, so it is repeated to get them.
                pass.steered(received, Steer::Flip(&[]), attempt)?;
            }
            let perturbed = room(perturbed, frame.llrs.len());
            while !crc_ok
                && attempts < decoder.attempts()
                && let Some(Plan { steer, llrs }) =
                    plan(rule, (attempts, decoder.attempts()), attempt, frame, noise, perturbed)?
            {
                pass.steered(llrs, steer, attempt)?;
                (crc_ok, attempts) = (attempt.passes_crc(), attempts + 1);
            }
        }
        Ok(Decision { source: &attempt.source, crc_ok, attempts })
    }
}

/// Lanes that stay empty are decoded too, and zeros would send them down the slow path of ties.
fn room(memory: &mut Vec<Chunk>, chunks: usize) -> &mut [Chunk] {
    memory.resize(memory.len().max(chunks), Chunk([[1.0; LANES]; 2]));
    &mut memory[..chunks]
}
