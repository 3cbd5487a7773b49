use std::io::Write;
use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use clap::Args;

use super::flags::on_stdout;
use super::note;
use super::pipeline::Job;
use super::run::{shell_word, study_jobs};
use crate::error::require;
use crate::files::output::{prepare_folder, replace};
use crate::sim::share::MAX_SHARDS;
use crate::{Error, Result, parse, report};

/// Submit a study to Slurm: an array of shards, then a merge that builds the report
#[derive(Args)]
#[command(after_help = "\
Example:
  pesc slurm study.yaml --tasks 64 --threads 4 --sbatch=--time=8:00:00 --sbatch=--partition=batch

This program, the manifests, the store and the output folder must be visible on every node.
Submitting again is safe: only missing blocks are simulated.")]
pub(super) struct Slurm {
    /// YAML manifests
    #[arg(value_name = "MANIFEST", required = true)]
    manifests: Vec<PathBuf>,
    /// Tasks in the array
    #[arg(long, value_name = "M", value_parser = parse::count)]
    tasks: u64,
    /// Cores for each task
    #[arg(long, value_name = "J", default_value = "1", value_parser = parse::size)]
    threads: usize,
    /// Where the report goes; scripts and logs go to DIR/slurm
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Where raw counts go [default: the folder `store` in --out]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Use the manifests' `quick` budgets
    #[arg(long)]
    quick: bool,
    /// One more option for sbatch, for both jobs; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Write the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
}

impl Slurm {
    pub(super) fn run(self) -> Result<()> {
        require!(
            (1..=MAX_SHARDS).contains(&self.tasks),
            "tasks must be from 1 to {MAX_SHARDS}, not {}",
            self.tasks
        );
        require!(self.threads > 0, "threads must be at least 1");
        study_jobs(&self.manifests, self.quick, false)?
            .iter()
            .try_for_each(Job::check_shardable)?;
        let store = self.store.clone().unwrap_or_else(|| self.out.join("store"));
        report::prepare(&self.out)?;
        prepare_folder(&store)?;

        let word = |path: &Path| shell_word(&absolute(path).map_err(Error::io(path))?);
        let program = std::env::current_exe().map_err(Error::io(Path::new("this program")))?;
        let manifests =
            self.manifests.iter().map(|path| word(path)).collect::<Result<Vec<_>>>()?.join(" ");
        let quick = if self.quick { " --quick" } else { "" };
        let run =
            format!("exec {} run {manifests}{quick} --store {}", word(&program)?, word(&store)?);
        let (tasks, threads) = (self.tasks, self.threads);
        let shards = format!(
            "#!/bin/sh\n#SBATCH --job-name=pesc\n#SBATCH --array=0-{}\n#SBATCH --cpus-per-task={threads}\n#SBATCH --output=shard-%A-%a.log\n\
             {run} --threads {threads} --shard \"$SLURM_ARRAY_TASK_ID/{tasks}\"\n",
            tasks - 1
        );
        let merge = format!(
            "#!/bin/sh\n#SBATCH --job-name=pesc-merge\n#SBATCH --output=merge-%j.log\n{run} --threads 1 --merge --out {}\n",
            word(&self.out)?
        );
        let folder = self.out.join("slurm");
        replace(&folder.join("shards.sh"), shards.as_bytes())?;
        replace(&folder.join("merge.sh"), merge.as_bytes())?;
        if self.dry_run {
            note(format!("wrote shards.sh and merge.sh in {}", folder.display()));
            return Ok(());
        }

        let array = self.submit(&folder, &["shards.sh"])?;
        on_stdout(writeln!(std::io::stdout(), "array {array}"))?;
        // After any ending, not only success: the merge then says what is missing, and does not wait for ever.
        let merge =
            self.submit(&folder, &[&format!("--dependency=afterany:{array}"), "merge.sh"])?;
        on_stdout(writeln!(std::io::stdout(), "merge {merge}"))
    }

    /// The job's number.
    fn submit(&self, folder: &Path, arguments: &[&str]) -> Result<String> {
        let output = Command::new("sbatch")
            .current_dir(folder)
            .arg("--parsable")
            .args(&self.sbatch)
            .args(arguments)
            .output();
        let output = output.map_err(|cause| {
            Error::Failed(format!(
                "cannot run sbatch: {cause}; the scripts are in {}",
                folder.display()
            ))
        })?;
        let reply = String::from_utf8_lossy(&output.stdout);
        match reply.lines().last().and_then(|line| line.split(';').next()) {
            Some(job) if output.status.success() && job.parse::<u64>().is_ok() => Ok(job.into()),
            _ => Err(Error::Failed(format!(
                "sbatch refused the job: {}",
                String::from_utf8_lossy(&output.stderr).trim()
            ))),
        }
    }
}
