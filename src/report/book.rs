//! Builds the book with mdBook, in a scratch folder: mdBook empties its destination, and the
//! user's output folder may hold files that are not ours.

use std::path::Path;

use mdbook_driver::MDBook;

use super::placeholders::{fill, mismatch_banner, quick_banner};
use super::sources::{Files, read_folder};
use super::{Report, maths, unwritable};
use crate::experiments::BOOK;
use crate::files::output::replace;
use crate::files::text;
use crate::{Error, Result};

pub(super) fn write(report: &Report, linked: &[(String, Vec<u8>)], out: &Path) -> Result<()> {
    let scratch = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    for (path, bytes) in report.sources.below("book/") {
        let staged = scratch.path().join(path);
        match path.strip_prefix("src/").and_then(|page| page.strip_suffix(".md")) {
            Some(page) if page != "SUMMARY" => {
                let chapter =
                    text::decode(bytes).and_then(|markdown| preprocess(report, page, &markdown));
                replace(
                    &staged,
                    chapter.map_err(|error| error.at(format!("book/{path}")))?.as_bytes(),
                )?;
            }
            _ => replace(&staged, bytes)?,
        }
    }
    let book = MDBook::load(scratch.path())
        .map_err(|cause| unwritable("the book", format!("{cause:#}")))?;
    book.build().map_err(|cause| unwritable("the book", format!("{cause:#}")))?;

    let mut files: Files = linked.iter().cloned().collect();
    read_folder(&book.build_dir_for("html"), "", &mut files)?;
    files.iter().try_for_each(|(path, contents)| replace(&out.join(path), contents))
}

fn preprocess(report: &Report, page: &str, markdown: &str) -> Result<String> {
    let (heading, _) = markdown.split_once('\n').unwrap_or((markdown, ""));
    let run = report.runs.iter().find(|run| run.name == page);
    if run.is_none() && BOOK.iter().any(|entry| entry.name == page) {
        return maths::render(&format!(
            "{heading}\n\nThis experiment was not run. `pesc reproduce` runs them all.\n"
        ));
    }
    let mut banners = run.map(mismatch_banner).unwrap_or_default();
    if !page.starts_with("manual/") {
        banners += &quick_banner(report);
    }
    let filled = fill(markdown, report, run)?;
    let (heading, body) = filled.split_once('\n').unwrap_or((&filled, ""));
    maths::render(&format!("{heading}\n\n{banners}{body}"))
}
