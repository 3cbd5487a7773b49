use clap::Args;

use super::flags::{CodeFlags, DecoderFlags, FormatFlag, FrameFlags, bit_string};
use super::note;
use crate::files::frames::Content;
use crate::table::row;
use crate::{Code, InstructionSet, OperatingPoint, Receiver, Result, parse};

/// Decode channel LLRs from a file
#[derive(Args)]
#[command(after_help = "\
Examples:
  pesc decode --n 1024 --k 512 --construction 5g llrs.npy
  pesc decode --n 1024 --k 512 --ebn0 2.5 --decoder pe-sc --attempts 8 llrs.csv")]
pub(super) struct Decode {
    #[command(flatten)]
    frames: FrameFlags,
    /// The file's LLRs are positive for bit 1, as Sionna's are
    #[arg(long)]
    negate_llrs: bool,
    /// Determines the noise of retries
    #[arg(long, value_name = "S", default_value = "1", value_parser = parse::count)]
    seed: u64,
    /// auto, avx512, avx2, neon or scalar
    #[arg(long, value_name = "SET", default_value = "auto")]
    simd: InstructionSet,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    decoder: DecoderFlags,
    #[command(flatten)]
    format: FormatFlag,
}

impl Decode {
    pub(super) fn run(self) -> Result<()> {
        let spec = self.code.spec()?;
        let point = self.frames.ebn0.map(|ebn0| OperatingPoint::new(&spec, ebn0)).transpose()?;
        let code = point
            .as_ref()
            .map_or_else(|| Code::new(&spec, None), |point| Ok(point.code().clone()))?;
        let decoder = self.decoder.options(&spec)?.resolve(point.as_ref())?;
        let mut receiver = Receiver::on(self.simd.detect()?, &code, decoder, self.seed)?;
        let mut llrs = self.frames.read(Content::Llrs, spec.n)?;
        if self.negate_llrs {
            llrs.iter_mut().for_each(|llr| *llr = -*llr);
        }

        let (mut output, mut any_passed) = (self.format.output(), false);
        for (frame, llrs) in (0..).zip(llrs.chunks(spec.n)) {
            let decoded = receiver.decode(&self.frames.reorder(llrs), frame)?;
            any_passed |= decoded.crc_ok;
            output.print([row!["frame" => frame, "bits" => bit_string(&decoded.payload), "crc_ok" => decoded.crc_ok, "attempts" => decoded.attempts]])?;
        }
        if !any_passed {
            note(
                "hint: every frame failed the CRC. Check the sign of the LLRs (positive means bit 0, unless --negate-llrs), \
                 their order (--bit-reversed), the construction and the CRC.",
            );
        }
        output.finish()
    }
}
