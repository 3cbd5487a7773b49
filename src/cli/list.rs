use std::io::Write;

use clap::Args;

use super::Bundle;
use super::flags::on_stdout;
use super::reproduce::book_manifest;
use crate::Result;
use crate::experiments::BOOK;
use crate::report::sources::Sources;

/// List the experiments
#[derive(Args)]
#[command(after_help = "Example:\n  pesc list")]
pub(super) struct List {}

impl List {
    pub(super) fn run(self, bundle: &Bundle) -> Result<()> {
        let sources = Sources::find(&bundle.folders)?;
        BOOK.iter().try_for_each(|entry| {
            let title = book_manifest(&sources, entry, false)?.title;
            on_stdout(writeln!(std::io::stdout(), "{:24}{title}", entry.name))
        })
    }
}
