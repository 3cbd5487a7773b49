use clap::Args;

use super::flags::{CodeFlags, DecoderFlags, FormatFlag, SimulationFlags, Values};
use super::progress::Watched;
use crate::sim::rows::bler_row;
use crate::{EbN0Db, OperatingPoint, Result, Simulator, Stop};

/// Measure a decoder's block error rate
#[derive(Args)]
#[command(after_help = "\
Examples:
  pesc simulate --n 1024 --k 512 --ebn0 2,2.5,3
  pesc simulate --n 1024 --k 512 --ebn0 2:0.25:3 --decoder pe-sc --gamma 0.4 --attempts 4")]
pub(super) struct Simulate {
    /// Eb/N0 in dB: 2,2.5,3 or start:step:stop
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    ebn0: Values<EbN0Db>,
    /// Use the plain scalar chain, which is slow and has noise of its own
    #[arg(long)]
    plain: bool,
    #[command(flatten)]
    code: CodeFlags,
    #[command(flatten)]
    decoder: DecoderFlags,
    #[command(flatten)]
    simulation: SimulationFlags,
    #[command(flatten)]
    format: FormatFlag,
}

impl Simulate {
    pub(super) fn run(self) -> Result<()> {
        let spec = self.code.spec()?;
        let (options, stop) =
            (self.decoder.options(&spec)?, self.simulation.stop(Stop::default())?);
        let watched = Watched::start(&self.simulation.settings())?;
        let chain = if self.plain { Simulator::plain_bler } else { Simulator::bler };
        let mut output = self.format.output();
        for &ebn0 in self.ebn0.0.iter().take_while(|_| !watched.simulator.is_interrupted()) {
            let point = OperatingPoint::new(&spec, ebn0)?;
            let decoder = options.at(&point)?;
            let counts = chain(&watched.simulator, &point, &decoder, stop)?;
            watched.aside(|| output.print([bler_row(&point, &decoder, &counts)]))?;
        }
        output.finish()?;
        watched.finish("the last row holds the counts so far")
    }
}
