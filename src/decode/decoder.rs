//! Which decoder to run, and with what settings.

use crate::error::require;
use crate::parse::named_enum;
use crate::{Code, Crc, Power, Result};

const MAX_ATTEMPTS: usize = 10_000;

named_enum! {
    /// The decoding algorithms.
    #[derive(Default)]
    pub enum DecoderKind as "decoder" {
        /// Successive cancellation.
        #[default]
        Sc = "sc",
        /// SC, retried on perturbed LLRs while the CRC fails.
        PeSc = "pe-sc",
    }
}

/// A decoding algorithm with its settings. `attempts` always includes the first pass.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decoder {
    pub(crate) kind: DecoderKind,
    pub(crate) attempts: usize,
    pub(crate) power: Option<Power>,
}

impl Decoder {
    /// Min-sum successive cancellation.
    pub fn sc() -> Self {
        Self { kind: DecoderKind::Sc, attempts: 1, power: None }
    }

    /// The paper's Algorithm 1: each retry adds fresh noise to the original channel LLRs.
    pub fn pe_sc(power: Power, attempts: usize) -> Result<Self> {
        Self::check_attempts(attempts)?;
        Ok(Self { kind: DecoderKind::PeSc, attempts, power: Some(power) })
    }

    /// The algorithm.
    pub fn kind(&self) -> DecoderKind {
        self.kind
    }

    pub(crate) fn check_attempts(attempts: usize) -> Result<()> {
        require!(
            (1..=MAX_ATTEMPTS).contains(&attempts),
            "attempts must be from 1 to {MAX_ATTEMPTS}, not {attempts}"
        );
        Ok(())
    }

    pub(crate) fn check_code(&self, code: &Code) -> Result<()> {
        self.kind.check_crc(code.spec().crc)
    }

    pub(crate) fn sigma_p(&self) -> f32 {
        self.power.map_or(0.0, |power| power.llr_deviation() as f32)
    }
}

impl DecoderKind {
    pub(crate) fn check_crc(self, crc: Crc) -> Result<()> {
        require!(
            self == Self::Sc || crc != Crc::NONE,
            "{self} retries when the CRC fails, so it needs a CRC other than `none`"
        );
        Ok(())
    }
}
