//! An automorphism ensemble (Geiselhart, Elkelesh, Ebada, Cammerer and ten Brink). SC decodes the
//! frame under several permutations that map the code to itself, and errs differently under each.
//! The word nearest to the frame wins, among those that pass the CRC if any does.

use crate::code::Code;
use crate::code::automorphism::{Automorphism, automorphisms};
use crate::code::bits::{self, polar_transform};
use crate::decode::min_sum::negatives;
use crate::decode::plain_decoder::{PlainDecoder, Verdict};
use crate::decode::registry::{MakePass, Scheme};
use crate::decode::sc::LONGEST_ACROSS_LANES;
use crate::decode::{Attempt, Decoder, Llrs, Pass, RetryRule, ScPass, list, pad, plain};
use crate::error::Result;
use crate::simd::{CHUNK, Chunk, Isa, dispatch, values_mut};

pub(in crate::decode) struct Ensemble;

/// Σ|L| over the positions where the word contradicts the frame.
fn distance(llrs: &[f32], bit: impl Fn(usize) -> bool) -> f64 {
    (0..llrs.len()).filter(|&i| bit(i) != (llrs[i] < 0.0)).map(|i| f64::from(llrs[i].abs())).sum()
}

struct Members {
    isa: Isa,
    /// For each distinct member, where each of its LLRs comes from.
    sources: Vec<Vec<u32>>,
    sc: ScPass,
    /// The frame as some members see it, and their codewords.
    permuted: Vec<Chunk>,
    codewords: Vec<u32>,
}

/// The positions of the ones, in order.
fn ones(words: &[u32]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * CHUNK + rest.trailing_zeros() as usize)
    })
}

fn add_signs(isa: Isa, llrs: &[Chunk], words: &mut [u32]) {
    dispatch!(isa, simd => for (word, chunk) in words.iter_mut().zip(llrs) {
        *word ^= negatives(chunk.load(simd));
    });
}

impl Pass for Members {
    fn run(&mut self, llrs: Llrs, attempt: &mut Attempt) -> Result<()> {
        let mut best = ((true, f64::INFINITY), attempt.source.clone());
        let (code, received, mut word) = (&attempt.code, &*llrs, attempt.source.clone());
        let at_once = if code.n() <= LONGEST_ACROSS_LANES { self.isa.lanes() } else { 1 };
        for members in self.sources.chunks(at_once) {
            self.permuted.resize(members.len() * code.words(), Chunk::default());
            self.codewords.resize(self.permuted.len(), 0);
            for (permuted, from) in self.permuted.chunks_mut(code.words()).zip(members) {
                let places = values_mut(permuted).iter_mut().zip(from);
                places.for_each(|(out, &from)| *out = received[from as usize]);
            }
            pad(&mut self.permuted, code.n());
            self.sc.codewords(code, &self.permuted, &mut self.codewords);
            // Only the few bits that contradict the frame are moved back.
            add_signs(self.isa, &self.permuted, &mut self.codewords);
            for (contradicting, from) in self.codewords.chunks(code.words()).zip(members) {
                word.fill(0);
                ones(contradicting).for_each(|i| bits::flip(&mut word, from[i] as usize));
                let distance: f64 = ones(&word).map(|i| f64::from(received[i].abs())).sum();
                add_signs(self.isa, llrs.chunks, &mut word);
                polar_transform(&mut word);
                let rank = (!code.passes_crc(&word), distance);
                if rank < best.0 {
                    best.0 = rank;
                    best.1.clone_from(&word);
                }
            }
        }
        attempt.source = best.1;
        Ok(())
    }
}

impl Scheme for Ensemble {
    fn own_pass(&self) -> Option<MakePass> {
        Some(|isa, code, decoder| {
            let mut sources: Vec<Vec<u32>> = Vec::new();
            for member in automorphisms(code, decoder.list()) {
                let from = member.positions().into_iter().map(|from| from as u32).collect();
                // A code with little symmetry repeats members, whose words cannot win again.
                if !sources.contains(&from) {
                    sources.push(from);
                }
            }
            Box::new(Members {
                isa,
                sources,
                sc: ScPass::new(isa, code).computing_in(decoder.arithmetic()),
                permuted: Vec::new(),
                codewords: Vec::new(),
            })
        })
    }

    fn rule(&self, _: &Decoder, _: &Code) -> Option<Box<dyn RetryRule>> {
        None
    }

    fn plain(&self, decoder: &Decoder, plain: &mut PlainDecoder) -> Verdict {
        plain.until_passed(1, |plain, _| {
            let member = |automorphism: Automorphism| {
                let from = automorphism.positions();
                let permuted: Vec<f32> = from.iter().map(|&from| plain.llrs[from]).collect();
                let mut word = vec![false; from.len()];
                from.iter()
                    .zip(plain::transform(&plain.list(&permuted, 1)))
                    .for_each(|(&from, bit)| word[from] = bit);
                let source = plain::transform(&word);
                (!plain.passes(&source), distance(plain.llrs, |i| word[i]), source)
            };
            let members = automorphisms(plain.code, decoder.list()).into_iter().map(member);
            members.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|best| best.2)
        })
    }

    fn memory(&self, _: &Decoder, _: &Code) -> usize {
        0
    }

    fn retries(&self) -> bool {
        false
    }

    fn operations(&self, members: usize, _: bool, code: &Code) -> u64 {
        members as u64 * list::operations(code, 1)
    }
}
