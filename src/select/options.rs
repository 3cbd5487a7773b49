//! A decoder as flags or a manifest describe it, before its power is known.

use crate::error::{bad_input, require};
use crate::{CodeSpec, Decoder, DecoderKind, GammaDb, OperatingPoint, Result};

#[derive(Clone, Debug, Default)]
pub(crate) struct DecoderOptions {
    pub kind: DecoderKind,
    pub gamma: Option<GammaDb>,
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
                let gamma = self.gamma.ok_or_else(|| bad_input!("pe-sc needs a gamma"))?;
                Decoder::pe_sc(point.power(gamma), self.attempts.unwrap_or(2))
            }
        }
    }
}
