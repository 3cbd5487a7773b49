//! Runs numbered blocks of frames on all threads and adds them up in order, so that the result
//! is the one that a single thread would get.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{OperatingPoint, Progress, Simulator};
use crate::Result;
use crate::channel::stream::StreamKey;
use crate::error::require;
use crate::simd::CHUNK;

const SAMPLES_PER_BLOCK: usize = 1 << 18;
const MAX_FRAMES: u64 = 1_000_000_000_000_000;

/// When a point ends: after the block that brings the errors to their target, or at exactly
/// `max_frames` frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub(crate) errors: u64,
    pub(crate) max_frames: u64,
}

impl Stop {
    /// Both limits must be at least 1.
    pub fn new(errors: u64, max_frames: u64) -> Result<Self> {
        require!(errors > 0, "errors must be at least 1");
        require!(
            (1..=MAX_FRAMES).contains(&max_frames),
            "max frames must be from 1 to {MAX_FRAMES:e}, not {max_frames}"
        );
        Ok(Self { errors, max_frames })
    }
}

impl Default for Stop {
    /// 400 errors, as in the paper, or 10⁹ frames.
    fn default() -> Self {
        Self { errors: 400, max_frames: 1_000_000_000 }
    }
}

pub(crate) fn frames_per_block(n: usize) -> u64 {
    (SAMPLES_PER_BLOCK / n.max(CHUNK)).max(1) as u64
}

/// One block to simulate.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub key: StreamKey,
    pub frames: usize,
}

/// The raw counts of one block. The first is the number of errors, which the stop rule reads.
pub(super) type Counts = Vec<u64>;

/// Adds `counts` to `totals`.
pub(super) fn add(totals: &mut [u64], counts: &[u64]) {
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}

struct Ledger<A> {
    claimed: u64,
    absorbed: u64,
    /// Blocks that finished before an earlier one.
    waiting: BTreeMap<u64, Counts>,
    frames: u64,
    errors: u64,
    absorb: A,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Simulator {
    /// Gives the counts of blocks 0, 1, … to `absorb` until `stop` is met, and returns the
    /// number of frames. Each thread makes a worker of its own.
    pub(super) fn run_blocks<W: FnMut(Block) -> Counts>(
        &self,
        point: &OperatingPoint,
        stop: Stop,
        new_worker: impl Fn() -> W + Sync,
        absorb: impl FnMut(&[u64]) + Send,
    ) -> Result<u64> {
        let block_frames = frames_per_block(point.code().n());
        let frames_in = |block: u64| block_frames.min(stop.max_frames - block * block_frames);
        let ledger = Mutex::new(Ledger {
            claimed: 0,
            absorbed: 0,
            waiting: BTreeMap::new(),
            frames: 0,
            errors: 0,
            absorb,
        });
        let claim = || {
            let mut ledger = lock(&ledger);
            let open =
                ledger.errors < stop.errors && ledger.claimed * block_frames < stop.max_frames;
            ledger.claimed += 1;
            (open && !self.is_interrupted()).then_some(ledger.claimed - 1)
        };
        let deliver = |block: u64, counts: Counts| {
            let ledger = &mut *lock(&ledger);
            ledger.waiting.insert(block, counts);
            while ledger.errors < stop.errors
                && let Some(counts) = ledger.waiting.remove(&ledger.absorbed)
            {
                (ledger.absorb)(&counts);
                ledger.frames += frames_in(ledger.absorbed);
                ledger.errors += counts[0];
                ledger.absorbed += 1;
            }
            if let Some(observer) = &self.observer {
                let (frames, errors) = (ledger.frames, ledger.errors);
                let fraction = (errors as f64 / stop.errors as f64)
                    .max(frames as f64 / stop.max_frames as f64);
                observer(&Progress { point, frames, errors, fraction: fraction.min(1.0) });
            }
        };
        self.pool.broadcast(|_| {
            let mut worker = None;
            while let Some(block) = claim() {
                let (key, frames) = (point.block_key(self.seed, block), frames_in(block) as usize);
                deliver(block, worker.get_or_insert_with(&new_worker)(Block { key, frames }));
            }
        });
        Ok(lock(&ledger).frames)
    }
}
