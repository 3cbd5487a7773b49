//! A decoder as flags or a manifest describe it, before its power is known.

use std::fmt;
use std::str::FromStr;

use super::{model, paper};
use crate::error::{bad_input, require};
use crate::sim::rows::delay_row;
use crate::table::Row;
use crate::{
    CodeSpec, Decoder, DecoderKind, Error, GammaDb, OperatingPoint, Result, Simulator, Stop,
};

/// A power, or the rule that gives one at each point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GammaChoice {
    Fixed(GammaDb),
    Paper,
    Model,
}

impl GammaChoice {
    /// One row of first-error counts for each choice.
    pub(crate) fn sweep(
        choices: &[Self],
        simulator: &Simulator,
        point: &OperatingPoint,
        stop: Stop,
    ) -> Result<Vec<Row>> {
        let gammas: Vec<GammaDb> = choices.iter().map(|choice| choice.at(point, 2)).collect();
        Ok(simulator
            .map(&simulator.delay(point, &gammas, stop)?, |counts| delay_row(point, counts)))
    }

    pub(crate) fn at(self, point: &OperatingPoint, attempts: usize) -> GammaDb {
        match self {
            Self::Fixed(gamma) => gamma,
            Self::Paper => paper::power(point).gamma(),
            Self::Model => model::power(point, attempts).gamma(),
        }
    }
}

impl fmt::Display for GammaChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(gamma) => write!(f, "{gamma} dB"),
            Self::Paper => f.write_str("paper"),
            Self::Model => f.write_str("model"),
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

    /// "pe-sc, T = 4, γ = model".
    pub(crate) fn label(&self) -> String {
        let settings = [
            self.attempts.map(|attempts| format!(", T = {attempts}")),
            self.gamma.map(|gamma| format!(", γ = {gamma}")),
        ];
        settings
            .into_iter()
            .flatten()
            .fold(self.kind.to_string(), |label, setting| label + &setting)
    }

    pub(crate) fn at(&self, point: &OperatingPoint) -> Result<Decoder> {
        self.resolve(Some(point))
    }

    /// Only a decoder with a power needs the `point`.
    pub(crate) fn resolve(&self, point: Option<&OperatingPoint>) -> Result<Decoder> {
        match self.kind {
            DecoderKind::Sc => Ok(Decoder::sc()),
            DecoderKind::PeSc => {
                let attempts = self.attempts.unwrap_or(2);
                let point = point.ok_or_else(|| {
                    bad_input!("the power of {} is relative to the channel: give --ebn0", self.kind)
                })?;
                Decoder::pe_sc(
                    point.power(self.gamma.unwrap_or(GammaChoice::Model).at(point, attempts)),
                    attempts,
                )
            }
        }
    }
}
