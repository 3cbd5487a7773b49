use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::flags::{MachineFlags, on_stdout};
use super::progress::Watched;
use super::{Bundle, note};
use crate::error::require;
use crate::experiments::BOOK;
use crate::experiments::kit::manifest::{Manifest, Registered};
use crate::files::output::replace;
use crate::report::snapshot::{Snapshot, Verification};
use crate::report::sources::Sources;
use crate::report::{self, Finished, Report};
use crate::{Error, Result, parse};

/// Run the paper's experiments, verify them against their snapshots and build the book
#[derive(Args)]
#[command(
    after_help = "Examples:\n  pesc reproduce\n  pesc reproduce lemma1 theorem1 --quick --out /tmp/pesc"
)]
pub(super) struct Reproduce {
    /// Experiments to run [default: all; see `pesc list`]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Use small budgets, which have snapshots of their own
    #[arg(long)]
    quick: bool,
    /// Where data, figures and the book go
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Rewrite the checkout's snapshots in place of comparing with them
    #[arg(long)]
    bless: bool,
    #[command(flatten)]
    machine: MachineFlags,
}

pub(super) fn book_manifest(
    sources: &Sources,
    entry: &Registered,
    quick: bool,
) -> Result<Manifest> {
    let path = format!("experiments/{}.yaml", entry.name);
    Manifest::parse(&sources.text(&path)?, std::slice::from_ref(entry), quick)
        .map_err(|error| error.at(path))
}

impl Reproduce {
    pub(super) fn run(self, bundle: &Bundle) -> Result<()> {
        let sources = Sources::find(&bundle.folders)?;
        require!(
            sources.from_checkout || !self.bless,
            "--bless rewrites a checkout's snapshots; run it at the top of one"
        );
        let known: Vec<(&str, &str)> = BOOK.iter().map(|entry| (entry.name, entry.name)).collect();
        let names = self
            .names
            .iter()
            .map(|name| parse::choice(name, "experiment", &known))
            .collect::<Result<Vec<_>>>()?;
        let chosen = BOOK.iter().filter(|entry| names.is_empty() || names.contains(&entry.name));
        let manifests = chosen
            .map(|entry| book_manifest(&sources, entry, self.quick))
            .collect::<Result<Vec<_>>>()?;
        let watched = Watched::start(&self.machine.settings())?;
        report::prepare(&self.out)?;

        let mut runs = Vec::new();
        for manifest in manifests {
            let (name, started) = (manifest.experiment, Instant::now());
            watched.label(name);
            let outcome = manifest.parameters.run(&watched.simulator.with_seed(manifest.seed))?;
            if watched.simulator.is_interrupted() {
                break;
            }
            let snapshot = Snapshot::new(name, self.quick, &outcome);
            let path = format!("snapshots/{}", snapshot.file_name);
            let verification = if self.bless {
                replace(Path::new(&path), snapshot.file_text().as_bytes())?;
                Verification::Blessed
            } else {
                snapshot.verify(sources.optional_text(&path)?.as_deref())
            };
            let command =
                format!("pesc reproduce {name}{}", if self.quick { " --quick" } else { "" });
            let run =
                Finished { name: name.into(), manifest, outcome, snapshot, verification, command };
            run.save(&self.out)?;
            watched.aside(|| announce(&run, started));
            runs.push(run);
        }
        let report = Report { sources: &sources, runs, quick: self.quick };
        report.save(&self.out)?;
        watched.finish("the book holds the experiments that had finished")?;
        let mismatched: Vec<&str> = report
            .runs
            .iter()
            .filter(|run| matches!(run.verification, Verification::Mismatch(_)))
            .map(|run| run.name.as_str())
            .collect();
        let printed = on_stdout(writeln!(
            std::io::stdout(),
            "{}",
            self.out.join("book/index.html").display()
        ));
        if mismatched.is_empty() {
            printed
        } else {
            Err(Error::Failed(format!("not verified: {}", mismatched.join(", "))))
        }
    }
}

fn announce(run: &Finished, started: Instant) {
    let (status, details) = match &run.verification {
        Verification::Verified => ("verified", &[][..]),
        Verification::Mismatch(differences) => ("MISMATCH", &differences[..]),
        Verification::Blessed => ("snapshot written", &[][..]),
    };
    note(format!("{:24}{:6.1} s  {status}", run.name, started.elapsed().as_secs_f64()));
    details.iter().for_each(|detail| note(format!("    {detail}")));
}
