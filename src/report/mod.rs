//! Writes outcomes out as data, figures, claims and the book, and verifies them.

mod book;
mod claims;
mod html;
mod maths;
mod parts;
mod placeholders;
mod plot;
pub(crate) mod snapshot;
pub(crate) mod sources;
mod study;
mod tables;

use std::path::Path;

use polars::prelude::{ParquetCompression, ParquetWriter};

use crate::experiments::kit::dataset::Dataset;
use crate::experiments::kit::manifest::Manifest;
use crate::experiments::kit::outcome::Outcome;
use crate::files::output::{prepare_folder, replace};
use crate::table::{Format, Printer, Row};
use crate::{Error, Result};
use snapshot::{Snapshot, Verification};
use sources::Sources;

/// One manifest that has been run.
pub(crate) struct Finished {
    /// Names its chapter, and starts the names of its files.
    pub name: String,
    pub manifest: Manifest,
    pub outcome: Outcome,
    pub snapshot: Snapshot,
    pub verification: Verification,
    /// Stored counts may have stood in for simulation.
    pub from_store: bool,
    /// The command that regenerates it.
    pub command: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edition {
    /// The report on the paper, and the manual.
    Paper,
    /// A user's own manifests.
    Study,
}

pub(crate) struct Report<'a> {
    pub edition: Edition,
    pub sources: &'a Sources,
    pub runs: Vec<Finished>,
    pub quick: bool,
}

/// Proves that every output folder takes files, before anything is simulated.
pub(crate) fn prepare(out: &Path) -> Result<()> {
    prepare_folder(out)?;
    ["data", "figures", "snapshots", "book"]
        .iter()
        .try_for_each(|folder| prepare_folder(&out.join(folder)))
}

impl Finished {
    /// Paths below the output folder, and their contents.
    fn files(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let mut files = vec![(
            format!("snapshots/{}", self.snapshot.file_name),
            self.snapshot.file_text().into_bytes(),
        )];
        for dataset in &self.outcome.datasets {
            files.push((format!("data/{}.csv", dataset.name), csv(&dataset.rows())?));
            files.push((format!("data/{}.parquet", dataset.name), parquet(dataset)?));
        }
        for figure in &self.outcome.figures {
            files.push((format!("figures/{}.svg", figure.name), plot::svg(figure)?.into_bytes()));
        }
        Ok(files)
    }

    /// Saves the data and figures at once, so that a later failure cannot lose them.
    pub(crate) fn save(&self, out: &Path) -> Result<()> {
        self.files()?.iter().try_for_each(|(path, contents)| replace(&out.join(path), contents))
    }
}

impl Report<'_> {
    /// Writes the claims and the book.
    pub(crate) fn save(&self, out: &Path) -> Result<()> {
        let claims = claims::csv(&self.runs)?;
        replace(&out.join("claims.csv"), &claims)?;
        // The book gets copies, so that its folder can be published alone.
        let mut linked = vec![("claims.csv".to_string(), claims)];
        for run in &self.runs {
            linked.extend(run.files()?);
        }
        let mut paths: Vec<&String> = linked.iter().map(|(path, _)| path).collect();
        paths.sort();
        if let Some(pair) = paths.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Failed(format!(
                "two studies wrote {}; rename one of the manifests",
                pair[0]
            )));
        }
        book::write(self, &linked, &out.join("book"))
    }
}

fn unwritable(what: &str, cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot write {what}: {cause}"))
}

fn csv(rows: &[Row]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut printer = Printer::new(&mut bytes, Format::Csv);
    rows.iter().try_for_each(|row| printer.print(row)).map_err(|cause| unwritable("CSV", cause))?;
    Ok(bytes)
}

fn parquet(dataset: &Dataset) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let writer = ParquetWriter::new(&mut bytes).with_compression(ParquetCompression::Snappy);
    writer.finish(&mut dataset.frame.clone()).map_err(|cause| unwritable(&dataset.name, cause))?;
    Ok(bytes)
}
