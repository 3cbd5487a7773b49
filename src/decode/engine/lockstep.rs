//! Several decoders on one frame, attempt by attempt. They share the first pass and each draw of
//! noise, and their retries fill the lanes together.

use super::{Decision, Engine, room};
use crate::decode::retry::{Plan, plan};
use crate::decode::{Attempt, Decoder, Frame, Llrs, Pass, RetryRule, Steer};
use crate::error::Result;
use crate::simd::LANES;

/// A decoder that is still trying.
struct Runner {
    index: usize,
    rule: Box<dyn RetryRule>,
    attempt: Attempt,
    attempts: usize,
    has_given_up: bool,
}

impl Engine {
    /// What `note` says of each decoder's decision, which is that of [`Self::decode_by`] with
    /// the `trial` for its index.
    pub(crate) fn decode_each<T>(
        &mut self,
        decoders: &[Decoder],
        frame: &Frame,
        trial: impl Fn(usize) -> Option<Box<dyn RetryRule>>,
        note: impl Fn(&Decision) -> T,
    ) -> Result<Vec<T>> {
        let mut notes = Vec::with_capacity(decoders.len());
        for alike in decoders.chunk_by(Decoder::shares_first_pass) {
            if alike.len() == 1 || self.custom_pass.is_some() || self.custom_rule.is_some() {
                for decoder in alike {
                    let mut rule = trial(notes.len());
                    notes.push(note(&self.decode_by(decoder, rule.as_deref_mut(), frame, None)?));
                }
            } else {
                // Each has working memory of its own, so few run together on long codes.
                for group in alike.chunks(if frame.llrs.len() <= 512 { 4 * LANES } else { 2 }) {
                    let before = notes.len();
                    notes.extend(self.in_lockstep(
                        group,
                        frame,
                        |index| trial(before + index),
                        &note,
                    )?);
                }
            }
        }
        Ok(notes)
    }

    fn in_lockstep<T>(
        &mut self,
        decoders: &[Decoder],
        frame: &Frame,
        trial: impl Fn(usize) -> Option<Box<dyn RetryRule>>,
        note: impl Fn(&Decision) -> T,
    ) -> Result<impl Iterator<Item = T>> {
        let Self { own_pass: pass, noise, quantised, perturbed, attempt: first, .. } = self;
        let (n, words) = (first.code.n(), first.code.words());
        pass.prepare(decoders[0].list_at(0), decoders[0].arithmetic());
        let frame = &frame.seen_by(&decoders[0], n, quantised);
        let received = Llrs::new(frame.llrs, n);
        first.start(true);
        pass.run(received, first)?;

        let mut notes: Vec<Option<T>> = decoders.iter().map(|_| None).collect();
        let (mut runners, crc_ok) = (Vec::new(), first.passes_crc());
        for (index, decoder) in decoders.iter().enumerate() {
            let Some(rule) = (!crc_ok && decoder.attempts() > 1)
                .then(|| trial(index).or_else(|| decoder.rule(&first.code)))
                .flatten()
            else {
                notes[index] = Some(note(&Decision { source: &first.source, crc_ok, attempts: 1 }));
                continue;
            };
            let mut attempt = first.clone();
            if rule.reads_decisions() {
                pass.steered(received, Steer::Flip(&[]), &mut attempt)?;
            }
            runners.push(Runner { index, rule, attempt, attempts: 1, has_given_up: false });
        }
        let waiting = room(perturbed, words * pass.frames_at_once());
        while !runners.is_empty() {
            let mut sealed: Vec<&mut Attempt> = Vec::new();
            for Runner { index, rule, attempt, attempts, has_given_up } in &mut runners {
                let (progress, slot) = (
                    (*attempts, decoders[*index].attempts()),
                    &mut waiting[sealed.len() * words..][..words],
                );
                let Some(Plan { steer, llrs }) =
                    plan(&mut **rule, progress, attempt, frame, noise, slot)?
                else {
                    *has_given_up = true;
                    continue;
                };
                *attempts += 1;
                if steer != Steer::None {
                    pass.steered(llrs, steer, attempt)?;
                    continue;
                }
                sealed.push(attempt);
                if sealed.len() == pass.frames_at_once() {
                    pass.run_together(waiting, &mut sealed)?;
                    sealed.clear();
                }
            }
            pass.run_together(waiting, &mut sealed)?;
            runners.retain(|&Runner { index, ref attempt, attempts, has_given_up, .. }| {
                let crc_ok = attempt.passes_crc();
                let is_done = crc_ok || has_given_up || attempts == decoders[index].attempts();
                notes[index] =
                    is_done.then(|| note(&Decision { source: &attempt.source, crc_ok, attempts }));
                !is_done
            });
        }
        Ok(notes.into_iter().flatten())
    }
}
