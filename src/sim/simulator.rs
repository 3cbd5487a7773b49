//! The simulator's settings and threads.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::sampler::{RecentProposal, Sieved};
use super::share::Share;
use super::{OperatingPoint, Sampler};
use crate::error::{Error, Result, require};
use crate::files::output::prepare_folder;
use crate::memory::{self, Bytes};
use crate::parse::named_enum;
use crate::simd::{InstructionSet, Isa};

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
    /// Worker threads; by default one for each core. Fewer run if memory is short.
    pub threads: Option<usize>,
    /// Vector instructions.
    pub simd: InstructionSet,
    /// What is sent.
    pub payload: Payload,
    /// How frames are drawn.
    pub sampler: Sampler,
    /// Whether wrong payload bits are counted too. A systematic code, or a decoder that names its
    /// arithmetic, always has them counted.
    pub ber: bool,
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
            sampler: Sampler::Plain,
            ber: false,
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
    /// How long the whole point looks like taking, if importance sampling could take it instead.
    pub avoidable: Option<Duration>,
}

/// The memory that a point takes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub each_thread: Bytes,
    pub shared: Bytes,
}

pub(crate) fn check_threads(threads: usize) -> Result<()> {
    require!(
        (1..=MAX_THREADS).contains(&threads),
        "threads must be from 1 to {MAX_THREADS}, not {threads}"
    );
    Ok(())
}

/// As rayon would choose.
pub(crate) fn default_threads() -> usize {
    let set = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    set.filter(|&threads| threads > 0).unwrap_or_else(cores)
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
    /// `None` is plain, for a user who did not ask, and whose tables stay as they were.
    pub(crate) asked_sampler: Option<Sampler>,
    pub(crate) ber: bool,
    /// Tables give Es/N0 too, since the user gave that.
    pub(crate) by_esn0: bool,
    pub(super) store: Option<PathBuf>,
    pub(crate) share: Share,
    pub(super) pool: Arc<ThreadPool>,
    pub(super) observer: Option<Arc<Observer>>,
    pub(super) recent_proposal: Arc<RecentProposal>,
    pub(super) sieved: Option<Arc<Sieved>>,
    pub(crate) interrupted: Arc<AtomicBool>,
    /// In a rehearsal, the most that any point has asked for.
    pub(super) rehearsal: Option<Arc<Mutex<Needs>>>,
}

impl Simulator {
    /// Starts the threads.
    pub fn new(settings: &Settings) -> Result<Self> {
        Self::sharing(settings, Share::Missing)
    }

    pub(crate) fn sharing(settings: &Settings, share: Share) -> Result<Self> {
        settings.threads.map_or(Ok(()), check_threads)?;
        let isa = settings.simd.detect()?;
        // A merge only reads.
        settings
            .store
            .as_deref()
            .filter(|_| share != Share::Nothing)
            .map_or(Ok(()), prepare_folder)?;
        let wanted = settings.threads.unwrap_or_else(default_threads);
        let threads = memory::threads_that_fit(wanted);
        if threads < wanted {
            log::info!("the limit on address space leaves room for {threads} of {wanted} threads");
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| Error::Failed(format!("cannot start threads: {cause}")))?;
        // Once each thread has run, its heap counts among the memory in use.
        pool.broadcast(|_| std::hint::black_box(Box::new(0u8)));
        Ok(Self {
            seed: settings.seed,
            isa,
            payload: settings.payload,
            asked_sampler: Some(settings.sampler).filter(|&sampler| sampler != Sampler::Plain),
            ber: settings.ber,
            by_esn0: false,
            store: settings.store.clone(),
            share,
            pool: Arc::new(pool),
            observer: None,
            recent_proposal: Arc::default(),
            sieved: None,
            interrupted: Arc::default(),
            rehearsal: None,
        })
    }

    /// Makes running and later simulations return the counts that they have so far.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// Clears an interruption, on clones too, so that later simulations run again.
    pub fn clear_interruption(&self) {
        self.interrupted.store(false, Ordering::Relaxed);
    }

    /// Whether [`Self::interrupt`] was called on this simulator or a clone, and not cleared.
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

    pub(crate) fn sampler(&self) -> Sampler {
        self.asked_sampler.unwrap_or_default()
    }

    pub(crate) fn with_sampler(&self, asked_sampler: Option<Sampler>) -> Self {
        Self { asked_sampler, ..self.clone() }
    }

    pub(crate) fn with_payload(&self, payload: Payload) -> Self {
        Self { payload, ..self.clone() }
    }

    /// Runs `work` with a simulator that checks each point, and ends it with no frame.
    pub(crate) fn rehearse<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<(T, Needs)> {
        let needs = Arc::<Mutex<Needs>>::default();
        let outcome = work(&Self { rehearsal: Some(needs.clone()), ..self.clone() })?;
        Ok((outcome, *needs.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// The points of a sweep that are to run: none after an interruption, and in a rehearsal one,
    /// which stands for all.
    pub(crate) fn to_run<'a, T>(&'a self, points: &'a [T]) -> impl Iterator<Item = &'a T> {
        let most = if self.rehearsal.is_some() { 1 } else { usize::MAX };
        points.iter().take(most).take_while(|_| !self.is_interrupted())
    }

    /// How many threads can work on a point; none in a rehearsal.
    pub(super) fn workers(&self, needs: Needs, what: &str) -> Result<usize> {
        let threads = self.pool.current_num_threads();
        let each = if self.share == Share::Nothing { Bytes(0) } else { needs.each_thread };
        let workers = memory::fitting(threads, each, needs.shared, what)?;
        if let Some(most) = &self.rehearsal {
            let mut most = most.lock().unwrap_or_else(PoisonError::into_inner);
            most.each_thread = most.each_thread.max(needs.each_thread);
            most.shared = most.shared.max(needs.shared);
            return Ok(0);
        }
        if workers < threads {
            log::info!("{what} takes {each} on each thread, so {workers} of {threads} threads run");
        }
        Ok(workers)
    }

    /// Runs `work` on one of the simulator's threads, from which it can share out its own.
    pub(crate) fn among_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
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
