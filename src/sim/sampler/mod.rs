//! Which frames a measurement sees, and what each counts for.

mod byte_sieve;
mod every_frame;
mod importance;
mod list_sieve;
mod sieve;
mod sieved;

use std::sync::Arc;

use super::shortcut::Shortcut;
use super::task::{Block, describe_frames};
use super::{OperatingPoint, Payload, Simulator};
use crate::code::CodeSpec;
use crate::decode::{Arithmetic, CustomDecoder, FixedPoint, Frame};
use crate::error::{Result, bad_input};
use crate::parse::named_enum;
use crate::stats::Events;
use byte_sieve::ByteSieve;
use every_frame::EveryFrame;
pub(crate) use importance::LONGEST_SAMPLED;
pub(super) use importance::RecentProposal;
use importance::{Importance, Proposal};
use list_sieve::ListSieve;
use sieve::Sieve;
pub(super) use sieved::Sieved;
use sieved::SievedPoint;

named_enum! {
    /// How frames are drawn.
    #[derive(Default)]
    pub enum Sampler as "sampler" {
        /// As the channel makes them. A failure costs 1/BLER frames.
        #[default]
        Plain = "plain",
        /// Frames on which SC is likely to fail, with weights that keep every rate unbiased. A
        /// failure costs the same at any BLER down to 1e-18, for N up to 2¹⁷. It serves decoders
        /// whose first pass is SC. Counts are then of samples, and a point ends on effective errors.
        Importance = "importance",
    }
}

impl Sampler {
    /// Refuses what it cannot serve, as far as that shows before any work.
    pub(crate) fn check(self, spec: &CodeSpec, decoder: &CustomDecoder) -> Result<()> {
        if self == Self::Plain {
            return Ok(());
        }
        Proposal::check_length(spec.n)?;
        if let Some(setting) = super::point::uncovered(spec, decoder.base.arithmetic()) {
            return Err(bad_input!(
                "importance sampling needs min-sum in floats on BPSK or QPSK with white noise, and does not cover {setting}; use plain frames"
            ));
        }
        Shortcut::OnlyScFailures.objection_to(decoder).map_or(Ok(()), |reason| {
            Err(bad_input!(
                "importance sampling draws SC's failures, and cannot serve {}: {reason}",
                decoder.base.kind()
            ))
        })
    }
}

pub(super) struct Sample<'a> {
    pub frame: Frame<'a>,
    /// Within its block.
    pub number: usize,
    /// How many plain frames it stands for.
    pub weight: f64,
    /// The first wrong bit of the first pass, and its source word, if the sampler has found them.
    pub first_error: Option<usize>,
    pub first_pass: Option<&'a [u32]>,
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(&Sample) -> Result<()>;

/// Each thread has one.
pub(super) trait FrameSampler {
    /// Visits frames of `block`. Any that it leaves out, the decoder gets right in one attempt.
    fn block(&mut self, block: Block, visit: Visit) -> Result<()>;
}

/// The cheapest way to sample that is valid for a decoder.
pub(super) enum Sampling {
    EveryFrame,
    Sieve,
    ByteSieve(FixedPoint),
    ListSieve(usize, Arithmetic),
    Importance(Arc<Proposal>),
}

impl Sampling {
    pub(super) fn new(
        simulator: &Simulator,
        point: &OperatingPoint,
        decoder: &CustomDecoder,
    ) -> Result<Self> {
        let link = point.link(simulator.isa);
        let objection = |shortcut: Shortcut| shortcut.objection(&*link, decoder);
        if let Some(reason) =
            objection(Shortcut::AllZeroWord).filter(|_| simulator.payload == Payload::Zero)
        {
            return Err(bad_input!(
                "the all-zero word cannot stand for the others, since {reason}; send a random payload"
            ));
        }
        simulator.sampler().check(point.code().spec(), decoder)?;
        let (code, arithmetic) = (point.code(), decoder.base.arithmetic());
        Ok(match simulator.sampler() {
            Sampler::Importance => Self::Importance(simulator.recent_proposal.at(point)?),
            Sampler::Plain if objection(Shortcut::OnlyScFailures).is_some() => decoder
                .first_list()
                .map_or(Self::EveryFrame, |list| Self::ListSieve(list, arithmetic)),
            Sampler::Plain => match arithmetic {
                Arithmetic::Fixed(format) if ByteSieve::serves(code, format) => {
                    Self::ByteSieve(format)
                }
                _ if arithmetic.is_fast(code) => Self::Sieve,
                _ => Self::EveryFrame,
            },
        })
    }

    pub(super) fn sampler(
        &self,
        simulator: &Simulator,
        point: &OperatingPoint,
    ) -> Box<dyn FrameSampler> {
        match self {
            Self::EveryFrame => Box::new(EveryFrame::new(simulator, point)),
            Self::Sieve => Box::new(Sieve::new(simulator, point)),
            Self::ByteSieve(format) => Box::new(ByteSieve::new(simulator, point, *format)),
            Self::ListSieve(list, arithmetic) => {
                Box::new(ListSieve::new(simulator, point, *list, *arithmetic))
            }
            Self::Importance(proposal) => {
                Box::new(Importance::new(simulator, point, proposal.clone()))
            }
        }
    }

    /// For the store's key. Samplers that see the same frames share theirs.
    pub(super) fn key(&self) -> &'static str {
        if let Self::Importance(_) = self { "sampler=importance " } else { "" }
    }

    /// No events yet, of the kind that its samples add to.
    pub(super) fn no_events(&self) -> Events {
        if let Self::Importance(proposal) = self {
            Events::weighted(proposal.total())
        } else {
            Events::default()
        }
    }
}

impl Simulator {
    /// One that sieves a block once, however many measurements visit it soon after.
    #[cfg_attr(not(any(test, feature = "report")), expect(dead_code))]
    pub(crate) fn remembering_failures(&self) -> Self {
        Self { sieved: Some(Arc::default()), ..self.clone() }
    }

    fn sieved_at(&self, point: &OperatingPoint) -> Option<SievedPoint> {
        let all = self.sieved.clone()?;
        Some(SievedPoint { all, frames: describe_frames(self, point).into() })
    }

    /// Whether its sampler serves this point and decoder.
    pub(crate) fn can_sample(&self, point: &OperatingPoint, decoder: &CustomDecoder) -> bool {
        Sampling::new(self, point, decoder).is_ok()
    }
}
