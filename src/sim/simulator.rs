//! The simulator's settings and threads.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::OperatingPoint;
use super::share::Share;
use crate::error::require;
use crate::files::output::prepare_folder;
use crate::parse::named_enum;
use crate::simd::Isa;
use crate::{Error, InstructionSet, Result};

const MAX_THREADS: usize = 1024;

named_enum! {
    /// What the transmitter sends.
    #[derive(Default)]
    pub enum Payload as "payload" {
        /// The all-zero codeword. By symmetry it has the same error rates, at less cost.
        #[default]
        Zero = "zero",
        /// Random bits through the CRC, the encoder and the full decoder.
        Random = "random",
    }
}

/// How to simulate. Threads and instruction set never change a count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The root of all randomness; 1 by default.
    pub seed: u64,
    /// Worker threads; by default one for each core.
    pub threads: Option<usize>,
    /// Vector instructions.
    pub simd: InstructionSet,
    /// What is sent.
    pub payload: Payload,
    /// A folder that keeps raw counts, so that a later run simulates only what is missing.
    pub store: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 1,
            threads: None,
            simd: InstructionSet::Auto,
            payload: Payload::Zero,
            store: None,
        }
    }
}

/// How far one point has come.
pub(crate) struct Progress<'a> {
    pub point: &'a OperatingPoint,
    pub frames: u64,
    pub errors: u64,
    /// From 0 to 1, towards whichever limit is nearer.
    pub fraction: f64,
}

type Observer = dyn Fn(&Progress) + Send + Sync;

/// Runs simulations. Clones share the threads.
///
/// The counts below are part of the interface: a seed gives the same ones in every release.
///
/// ```
/// use pesc::{CodeSpec, Decoder, EbN0Db, OperatingPoint, Settings, Simulator, Stop};
/// let point = OperatingPoint::new(&CodeSpec::new(1024, 512), EbN0Db::new(2.0)?)?;
/// let simulator = Simulator::new(&Settings::default())?;
/// let counts = simulator.bler(&point, &Decoder::sc(), Stop::new(400, 1_000_000)?)?;
/// assert_eq!((counts.frames, counts.errors), (3840, 416));
/// # Ok::<(), pesc::Error>(())
/// ```
#[derive(Clone)]
pub struct Simulator {
    pub(crate) seed: u64,
    pub(crate) isa: Isa,
    pub(crate) payload: Payload,
    pub(super) store: Option<PathBuf>,
    pub(crate) share: Share,
    pub(super) pool: Arc<ThreadPool>,
    pub(super) observer: Option<Arc<Observer>>,
    interrupted: Arc<AtomicBool>,
}

impl Simulator {
    /// Starts the threads.
    pub fn new(settings: &Settings) -> Result<Self> {
        if let Some(threads) = settings.threads {
            require!(
                (1..=MAX_THREADS).contains(&threads),
                "threads must be from 1 to {MAX_THREADS}, not {threads}"
            );
        }
        let isa = settings.simd.detect()?;
        settings.store.as_deref().map_or(Ok(()), prepare_folder)?;
        let pool = ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|cause| Error::Failed(format!("cannot start threads: {cause}")))?;
        Ok(Self {
            seed: settings.seed,
            isa,
            payload: settings.payload,
            store: settings.store.clone(),
            share: Share::Missing,
            pool: Arc::new(pool),
            observer: None,
            interrupted: Arc::default(),
        })
    }

    /// Makes running and later simulations return the counts that they have so far.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::interrupt`] was called on this simulator or a clone.
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub(crate) fn observed_by(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    pub(crate) fn with_seed(&self, seed: u64) -> Self {
        Self { seed, ..self.clone() }
    }

    pub(crate) fn with_share(&self, share: Share) -> Self {
        Self { share, ..self.clone() }
    }

    pub(crate) fn with_payload(&self, payload: Payload) -> Self {
        Self { payload, ..self.clone() }
    }

    /// Applies `work` to the items on the simulator's threads, and keeps their order.
    pub(crate) fn map<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&I) -> T + Sync,
    ) -> Vec<T> {
        self.pool.install(|| items.par_iter().map(&work).collect())
    }
}
