//! The noise that a retry adds to the channel LLRs.

use super::{Frame, mirror};
use crate::channel::noise::Noise;
use crate::channel::stream::StreamKey;
use crate::simd::{Chunk, Isa, dispatch, values, values_mut};

/// The noise of a retry depends on the frame and the attempt but not on the power, which only
/// scales it. So a sweep compares powers on the same noise, and draws it once.
pub(crate) struct Perturber {
    isa: Isa,
    drawn_for: Option<StreamKey>,
    normals: Vec<Chunk>,
    perturbed: Vec<Chunk>,
}

impl Perturber {
    pub(crate) fn new(isa: Isa) -> Self {
        Self { isa, drawn_for: None, normals: Vec::new(), perturbed: Vec::new() }
    }

    /// The standard normals of retry number `retry` ≥ 1.
    pub(super) fn normals(&mut self, frame: &Frame, retry: usize) -> &[Chunk] {
        let key = frame.perturbation.child(retry as u64);
        if self.drawn_for.replace(key) != Some(key) {
            self.normals.resize(frame.llrs.len(), Chunk::default());
            Noise::new(self.isa, key).fill(0.0, 1.0, &mut self.normals);
            if let Some(codeword) = frame.sent {
                mirror(self.isa, &mut self.normals, codeword);
            }
        }
        &self.normals
    }

    /// The frame's LLRs plus that noise, at the standard deviation `sigma_p`.
    pub(crate) fn perturb(&mut self, frame: &Frame, retry: usize, sigma_p: f32) -> &mut [Chunk] {
        self.normals(frame, retry);
        self.perturbed.resize(frame.llrs.len(), Chunk::default());
        let inputs = values(frame.llrs).iter().zip(values(&self.normals));
        let outputs = values_mut(&mut self.perturbed);
        dispatch!(self.isa, _simd => for (out, (llr, z)) in outputs.iter_mut().zip(inputs) {
            *out = llr + sigma_p * z;
        });
        &mut self.perturbed
    }
}
