//! From manifests to a report: what `reproduce` and `run` share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::flags::{MachineFlags, on_stdout};
use super::note;
use super::progress::Watched;
use crate::error::{Error, Result, require};
use crate::experiments::GENERAL;
use crate::experiments::kit::manifest::Manifest;
use crate::files::output::{prepare_folder, replace};
use crate::report::folder::{LISTING, OutputFolder};
use crate::report::names::result_names;
use crate::report::snapshot::{Scope, Snapshot, Verification};
use crate::report::sources::Sources;
use crate::report::{Edition, Finished, Report, book};
use crate::sim::share::Share;
use crate::sim::{Needs, Simulator};

/// Takes an interrupted run that would replace finished results.
const INTERRUPTED_FOLDER: &str = "interrupted";

#[derive(Args)]
pub(super) struct PipelineFlags {
    /// Use the manifests' `quick` budgets, which have snapshots of their own
    #[arg(long)]
    pub quick: bool,
    /// Where data, figures and the book go
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Write the snapshots in place of comparing with them
    #[arg(long, visible_alias = "pin", conflicts_with = "shard")]
    pub bless: bool,
    /// Let verification use stored counts, which it otherwise simulates again
    #[arg(long, requires = "store")]
    trust_store: bool,
    #[command(flatten)]
    machine: MachineFlags,
}

/// A checked manifest, waiting to run.
pub(super) struct Job {
    pub name: String,
    pub manifest: Manifest,
    pub command: String,
    pub snapshot_path: PathBuf,
    /// The snapshot's text, if there is one.
    pub snapshot: Option<String>,
    /// Whether a missing snapshot is a mismatch.
    pub must_verify: bool,
}

impl Job {
    pub(super) fn check_shardable(&self) -> Result<()> {
        require!(
            self.manifest.parameters.can_shard(),
            "{} cannot be split into shards: what it simulates depends on its earlier results",
            self.manifest.experiment
        );
        Ok(())
    }
}

pub(super) fn output_folder(root: &Path, jobs: &[Job]) -> Result<OutputFolder> {
    OutputFolder::prepare(root, jobs.iter().map(|job| job.snapshot_path.clone()).collect())
}

/// Runs the jobs without a frame, to refuse now whatever would fail for lack of a name or of memory.
pub(super) fn rehearse(
    jobs: &[Job],
    simulator: &Simulator,
    quick: bool,
    out: &OutputFolder,
) -> Result<Needs> {
    let (names, needs) = simulator.rehearse(|simulator| {
        let mut names = Vec::new();
        for Job { name, manifest, .. } in jobs {
            let outcome = manifest.parameters.run(simulator).map_err(|error| error.at(name))?;
            names.extend(result_names(name, quick, &outcome.renamed(manifest.experiment, name)));
            names.push(format!("book/{name}.html"));
        }
        Ok(names)
    })?;
    out.check(&names, &jobs.iter().flat_map(|job| &job.manifest.inputs).collect::<Vec<_>>())?;
    Ok(needs)
}

/// Saves what an interrupted run has, but never over what is finished. Returns where.
fn save_interrupted(report: &Report, out: &mut OutputFolder) -> Result<PathBuf> {
    let partial = || report.runs.iter().filter(|run| !run.is_complete());
    let mut names = vec!["claims.csv".to_string(), "book/index.html".into()];
    names.extend(partial().flat_map(|run| result_names(&run.name, report.quick, &run.outcome)));
    if !out.holds_complete(&names) {
        partial().try_for_each(|run| run.save(report.quick, out))?;
        report.save(out, false)?;
        return Ok(out.root().into());
    }
    let root = out.root().join(INTERRUPTED_FOLDER);
    let mut aside = OutputFolder::prepare(&root, Vec::new())?;
    report.runs.iter().try_for_each(|run| run.save(report.quick, &mut aside))?;
    report.save(&mut aside, false)?;
    aside.finish().map(|_| root)
}

impl PipelineFlags {
    pub(super) fn run(&self, jobs: Vec<Job>, sources: &Sources, edition: Edition) -> Result<()> {
        if let Share::Shard(_) = self.machine.share() {
            return self.run_shard(&jobs);
        }
        let watched = Watched::start(&self.machine.settings(), self.machine.share())?;
        let mut out = output_folder(&self.out, &jobs)?;
        if self.bless {
            jobs.iter()
                .filter_map(|job| job.snapshot_path.parent())
                .try_for_each(prepare_folder)?;
        }
        if edition == Edition::Study {
            rehearse(&jobs, &watched.simulator, self.quick, &out)?;
        } else {
            let datasets = jobs.iter().flat_map(|job| job.manifest.parameters.empty_datasets());
            book::check(sources, &datasets.collect::<Vec<_>>())?;
        }
        let mut report = Report { sources, runs: Vec::new(), quick: self.quick, edition };
        let mut complete = true;
        for job in jobs {
            let started = Instant::now();
            let run = self.run_job(job, &watched, edition)?;
            complete = run.is_complete();
            if complete {
                run.save(self.quick, &mut out)?;
            }
            // The report's prose needs whole results; a study shows whatever there is.
            if complete || edition == Edition::Study {
                watched.aside(|| announce(&run, started));
                report.runs.push(run);
            }
            if !complete {
                break;
            }
        }
        if !complete {
            let kept = save_interrupted(&report, &mut out)?;
            out.finish()?;
            return watched.finish(&format!("{} holds what was done", kept.display()));
        }
        drop(watched);
        report.save(&mut out, true)?;
        if let earlier @ 1.. = out.finish()? {
            let listing = self.out.join(LISTING);
            log::info!(
                "{earlier} files in the output folder are not from this run; {} lists them",
                listing.display()
            );
        }
        let printed = on_stdout(writeln!(
            std::io::stdout(),
            "{}",
            self.out.join(Path::new("book/index.html")).display()
        ));
        let mismatched =
            report.runs.iter().filter(|run| matches!(run.verification, Verification::Mismatch(_)));
        match mismatched.map(|run| run.name.as_str()).collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => printed,
            names => Err(Error::Failed(format!("not verified: {names}"))),
        }
    }

    fn run_shard(&self, jobs: &[Job]) -> Result<()> {
        jobs.iter().try_for_each(Job::check_shardable)?;
        let watched = Watched::start(&self.machine.settings(), self.machine.share())?;
        for job in jobs {
            watched.label(&job.name);
            job.manifest.parameters.run(&watched.simulator.with_seed(job.manifest.seed))?;
        }
        watched.finish("the store holds what was done")?;
        note(
            "the shard's blocks are in the store; when all shards are done, run again with --merge",
        );
        Ok(())
    }

    fn run_job(&self, job: Job, watched: &Watched, edition: Edition) -> Result<Finished> {
        let Job { name, manifest, command, .. } = job;
        let verifies = !self.bless && (job.must_verify || job.snapshot.is_some());
        let mut simulator = watched.simulator.with_seed(manifest.seed).remembering_failures();
        // A merge is a request to use the store.
        if (verifies || edition == Edition::Paper)
            && !self.trust_store
            && simulator.share == Share::Missing
        {
            simulator = simulator.with_share(Share::All);
        }
        watched.label(&name);
        let is_general = GENERAL.iter().any(|(entry, _)| entry.name == manifest.experiment);
        if is_general {
            watched.suggest("The key `sampler: importance`");
        }
        let outcome = manifest.parameters.run(&simulator)?.renamed(manifest.experiment, &name);
        let snapshot = Snapshot::new(&name, self.quick, &outcome);
        let verification = if simulator.is_interrupted() {
            Verification::Interrupted
        } else if self.bless {
            replace(&job.snapshot_path, snapshot.file_text().as_bytes())?;
            Verification::Blessed
        } else if verifies {
            let may_grow = edition == Edition::Study && !is_general;
            snapshot.verify(
                job.snapshot.as_deref(),
                if may_grow { Scope::WhatIsPinned } else { Scope::Everything },
            )
        } else {
            Verification::Unpinned
        };
        let from_store = self.machine.settings().store.is_some() && simulator.share != Share::All;
        let command = if self.quick { command + " --quick" } else { command };
        Ok(Finished { name, manifest, outcome, snapshot, verification, from_store, command })
    }
}

fn announce(run: &Finished, started: Instant) {
    let (status, details) = match &run.verification {
        Verification::Verified if run.from_store => {
            ("matches its snapshot, from stored counts", &[][..])
        }
        Verification::Verified => ("verified", &[][..]),
        Verification::Mismatch(differences) => ("MISMATCH", &differences[..]),
        Verification::Blessed => ("snapshot written", &[][..]),
        Verification::Unpinned => ("done", &[][..]),
        Verification::Interrupted => ("interrupted", &[][..]),
    };
    note(format!("{:24}{:6.1} s  {status}", run.name, started.elapsed().as_secs_f64()));
    details.iter().for_each(|detail| note(format!("    {detail}")));
}
