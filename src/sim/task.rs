//! What is simulated at a point, and the blocks that it is cut into.

use super::sampler::Sampling;
use super::simulator::Needs;
use super::store::fingerprint;
use super::tally::Tally;
use super::{OperatingPoint, Simulator, Stop};
use crate::channel::stream::StreamKey;
use crate::memory::Bytes;
use crate::simd::CHUNK;

const SAMPLES_PER_BLOCK: usize = 1 << 18;

pub(super) fn frames_per_block(n: usize) -> u64 {
    (SAMPLES_PER_BLOCK / n.max(CHUNK)).max(1) as u64
}

/// One block to simulate.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub key: StreamKey,
    pub frames: usize,
}

/// A generous bound on what a worker holds for a code of length `n` with a list of `list`.
pub(crate) fn worker_memory(n: usize, list: usize) -> Bytes {
    let lanes = if list > 1 { list.next_power_of_two().max(16) } else { 0 };
    Bytes((n * (64 + 12 * lanes) + 20 * SAMPLES_PER_BLOCK) as u64)
}

/// Everything that determines a point's plain frames. It starts the store's key.
pub(super) fn describe_frames(simulator: &Simulator, point: &OperatingPoint) -> String {
    let code = point.code();
    let unfrozen: Vec<String> = code.information_set().iter().map(usize::to_string).collect();
    format!(
        "n={} k={} crc={:#x}/{} unfrozen={} ebn0={} seed={} payload={} {}",
        code.n(),
        code.k(),
        code.spec().crc.polynomial(),
        code.spec().crc.width(),
        fingerprint(&unfrozen.join(",")),
        point.ebn0(),
        simulator.seed,
        simulator.payload,
        code.spec().link_key()
    )
}

pub(super) struct Task<'a, T> {
    pub point: &'a OperatingPoint,
    /// Everything that determines a block's tally, besides the point and the simulator's settings.
    pub measurement: String,
    pub sampling: &'a Sampling,
    /// The tally of no frames.
    pub blank: T,
    pub stop: Stop,
    /// What one worker holds, and what the tally holds for each event.
    pub worker_memory: Bytes,
    pub event_memory: Bytes,
}

impl<'a, T: Tally> Task<'a, T> {
    /// For SC, and a tally that does not grow.
    pub(super) fn new(
        point: &'a OperatingPoint,
        measurement: String,
        sampling: &'a Sampling,
        blank: T,
        stop: Stop,
    ) -> Self {
        let worker_memory = worker_memory(point.code().n(), 1);
        Self { point, measurement, sampling, blank, stop, worker_memory, event_memory: Bytes(0) }
    }

    pub(super) fn frames_per_block(&self) -> u64 {
        frames_per_block(self.point.code().n())
    }

    pub(super) fn needs(&self) -> Needs {
        let most = self.stop.errors.saturating_mul(if self.blank.events().weights.is_some() {
            2
        } else {
            1
        });
        // A growing vector may hold twice its values.
        let bytes = |events: u64| events.saturating_mul(2 * self.event_memory.0);
        Needs {
            each_thread: Bytes(self.worker_memory.0 + bytes(self.frames_per_block())),
            shared: Bytes(bytes(most.min(self.stop.max_frames))),
        }
    }

    /// The store's key. A change here orphans stored counts.
    pub(super) fn describe(&self, simulator: &Simulator) -> String {
        let frames = describe_frames(simulator, self.point);
        format!("{frames}{}{}", self.sampling.key(), self.measurement)
    }

    /// The tally of a stored block, if the words are one. No words are a blank.
    pub(super) fn load(&self, words: &[u64], frames: u64) -> Option<T> {
        let (mut tally, mut rest) = (self.blank.clone(), words.iter().copied());
        if !words.is_empty() {
            tally.load(&mut rest)?;
        }
        (rest.next().is_none() && tally.events().count <= frames).then_some(tally)
    }
}
