//! A decoder as flags or a manifest describe it, before its power is known.

use std::str::FromStr;

use super::{model, paper};
use crate::error::{bad_input, require};
use crate::{CodeSpec, Decoder, DecoderKind, Error, GammaDb, OperatingPoint, Result};

/// A power, or the rule that gives one at each point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GammaChoice {
    Fixed(GammaDb),
    Paper,
    Model,
}

impl GammaChoice {
    pub(crate) fn at(self, point: &OperatingPoint, attempts: usize) -> GammaDb {
        match self {
            Self::Fixed(gamma) => gamma,
            Self::Paper => paper::power(point).gamma(),
            Self::Model => model::power(point, attempts).gamma(),
        }
    }
}

impl FromStr for GammaChoice {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "paper" => Ok(Self::Paper),
            "model" => Ok(Self::Model),
            number if number.parse::<f64>().is_ok() => text.parse().map(Self::Fixed),
            _ => Err(bad_input!("gamma is a number of dB, `paper` or `model`, not `{text}`")),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DecoderOptions {
    pub kind: DecoderKind,
    pub gamma: Option<GammaChoice>,
    pub attempts: Option<usize>,
}

impl DecoderOptions {
    /// Refuses settings that the decoder would ignore, or that the code rules out.
    pub(crate) fn check(&self, code: &CodeSpec) -> Result<()> {
        let kind = self.kind;
        let retries = kind != DecoderKind::Sc;
        require!(
            retries || self.gamma.is_none(),
            "gamma does not apply to the decoder {kind}; did you mean pe-sc?"
        );
        require!(
            retries || self.attempts.is_none_or(|t| t == 1),
            "attempts does not apply to the decoder {kind}"
        );
        Decoder::check_attempts(self.attempts.unwrap_or(1))?;
        kind.check_crc(code.crc)
    }

    pub(crate) fn at(&self, point: &OperatingPoint) -> Result<Decoder> {
        match self.kind {
            DecoderKind::Sc => Ok(Decoder::sc()),
            DecoderKind::PeSc => {
                let attempts = self.attempts.unwrap_or(2);
                Decoder::pe_sc(
                    point.power(self.gamma.unwrap_or(GammaChoice::Model).at(point, attempts)),
                    attempts,
                )
            }
        }
    }
}
