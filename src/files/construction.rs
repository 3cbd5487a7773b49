//! Information sets in files: AFF3CT's `.pc`, orders, lists and masks.

use std::path::Path;

use super::delimited::{Line, lines, number};
use super::text;
use crate::code::bits::reversed;
use crate::error::{bad_input, require};
use crate::parse::named_enum;
use crate::{Code, CodeSpec, Construction, EbN0Db, Result};

const MAX_CONSTRUCTION_MB: u64 = 64;
/// Starts the comment with which a file that we wrote names its format.
const SELF_DESCRIPTION: &str = "# pesc format: ";

named_enum! {
    /// What the numbers in a file mean.
    pub(crate) enum ConstructionFormat as "construction format" {
        Pc = "pc",
        BestFirst = "best-first",
        WorstFirst = "worst-first",
        Unfrozen = "unfrozen",
        Frozen = "frozen",
        FrozenMask = "frozen-mask",
        UnfrozenMask = "unfrozen-mask",
    }
}
use ConstructionFormat::{BestFirst, Frozen, FrozenMask, Pc, Unfrozen, UnfrozenMask, WorstFirst};

/// What the user says about a file. What they leave open must follow from its contents.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub format: Option<ConstructionFormat>,
    pub index_base: Option<usize>,
    pub bit_reversed: bool,
}

/// A whole number and its line.
type Entry = (usize, usize);

impl Reading {
    /// `spec`, checked, with the construction that `name` stands for: `ga`, `5g` or a file.
    pub(crate) fn apply(mut self, name: &str, spec: CodeSpec) -> Result<CodeSpec> {
        require!(self.index_base.is_none_or(|base| base <= 1), "the index base is 0 or 1");
        spec.check()?;
        let construction = match Construction::named(name) {
            Some(named) => {
                let about_a_file =
                    self.format.is_some() || self.index_base.is_some() || self.bit_reversed;
                require!(
                    !about_a_file,
                    "a format, an index base and bit reversal describe a construction file, not `{name}`"
                );
                named
            }
            None => {
                let path = Path::new(name);
                require!(
                    path.exists(),
                    "the construction `{name}` is neither ga, 5g nor an existing file"
                );
                self.format = self.format.or(path
                    .extension()
                    .is_some_and(|ending| ending.eq_ignore_ascii_case("pc"))
                    .then_some(Pc));
                self.parse(&text::read(path, MAX_CONSTRUCTION_MB)?, &spec)
                    .map_err(|error| error.at(name))?
            }
        };
        let spec = spec.with_construction(construction);
        spec.check()?;
        Ok(spec)
    }

    pub(super) fn parse(mut self, text: &str, spec: &CodeSpec) -> Result<Construction> {
        let (n, count) = (spec.n, spec.k + spec.crc.width());
        if let Some(format) =
            text.trim_start().lines().next().and_then(|line| line.strip_prefix(SELF_DESCRIPTION))
        {
            self.format = self.format.or(Some(format.parse()?));
        }
        let lines: Vec<Line> = lines(text, false).collect();
        let names_a_channel =
            |line: &Line| line.fields.len() == 1 && line.column(&["awgn", "bec", "bsc"]).is_some();
        let entries =
            if self.format.map_or(lines.iter().take(2).any(names_a_channel), |format| format == Pc)
            {
                (self.format, self.index_base) = (Some(BestFirst), self.index_base.or(Some(0)));
                pc_entries(&lines, n)?
            } else {
                let (titles, rows) =
                    lines.split_at(lines.iter().take_while(|line| line.is_title()).count());
                self.table_entries(titles.last(), rows, n)?
            };

        require!(!entries.is_empty() || self.format == Some(Frozen), "it holds no position");
        let is_mask = entries.len() == n && entries.iter().all(|&(value, _)| value <= 1);
        let mut formats = match self.format {
            Some(format) => vec![format],
            None if is_mask && n > 2 => vec![FrozenMask, UnfrozenMask],
            None if entries.len() >= n => vec![BestFirst, WorstFirst],
            None => vec![Unfrozen, Frozen],
        };
        if self.format.is_none() && is_mask && n == 2 {
            formats.extend([FrozenMask, UnfrozenMask]);
        }
        let (mut readings, mut objections) = (Vec::new(), Vec::new());
        for format in formats {
            match self
                .interpret(format, &entries, n)
                .and_then(|found| Ok((found.unfrozen(n, count, None)?, found)))
            {
                Ok(reading) => readings.push((format, reading)),
                Err(objection) => objections.push((format, objection.to_string())),
            }
        }
        let Some((_, (unfrozen, construction))) = readings.first() else {
            objections.dedup_by(|a, b| a.1 == b.1);
            let worded = |(format, objection): &(_, String)| {
                if objections.len() > 1 {
                    format!("read as {format}, {objection}")
                } else {
                    objection.clone()
                }
            };
            return Err(bad_input!(
                "{}",
                objections.iter().map(worded).collect::<Vec<_>>().join("; ")
            ));
        };
        let names: Vec<&str> = readings.iter().map(|(format, _)| format.name()).collect();
        require!(
            readings.iter().all(|(_, (other, _))| other == unfrozen),
            "this could be read as {}; say which with --construction-format (construction_format in a manifest)",
            names.join(" or ")
        );
        Ok(construction.clone())
    }

    /// All numbers of a file, or the `frozen` column of a table such as `construct` prints.
    fn table_entries(
        &mut self,
        header: Option<&Line>,
        rows: &[Line],
        n: usize,
    ) -> Result<Vec<Entry>> {
        let columns = header
            .and_then(|header| Some((header.column(&["index"])?, header.column(&["frozen"])?)));
        if let Some((index, frozen)) = columns {
            self.format = self.format.or(Some(FrozenMask));
            let mut indexed = rows
                .iter()
                .map(|line| Ok((entry(line, index)?, entry(line, frozen)?)))
                .collect::<Result<Vec<_>>>()?;
            indexed.sort_unstable();
            if let Some(pair) = indexed.windows(2).find(|pair| pair[0].0.0 + 1 != pair[1].0.0) {
                return Err(bad_input!(
                    "line {}: index {} follows {}",
                    pair[1].0.1,
                    pair[1].0.0,
                    pair[0].0.0
                ));
            }
            return Ok(indexed.into_iter().map(|(_, flag)| flag).collect());
        }
        if let [line] = rows
            && let [digits] = &line.fields[..]
            && digits.len() == n
            && digits.bytes().all(|digit| matches!(digit, b'0' | b'1'))
        {
            return Ok(digits
                .bytes()
                .map(|digit| (usize::from(digit - b'0'), line.number))
                .collect());
        }
        all_entries(rows)
    }

    fn interpret(
        self,
        format: ConstructionFormat,
        entries: &[Entry],
        n: usize,
    ) -> Result<Construction> {
        let length = if matches!(format, BestFirst | WorstFirst | Pc) { entries.len() } else { n };
        require!(
            length >= n && length.is_power_of_two(),
            "an order of N = {n} positions was expected, and there are {length}"
        );
        let mut positions = if let FrozenMask | UnfrozenMask = format {
            require!(
                entries.len() == n,
                "a mask of N = {n} values was expected, and there are {}",
                entries.len()
            );
            if let Some((value, line)) = entries.iter().find(|(value, _)| *value > 1) {
                return Err(bad_input!("line {line}: a mask holds 0 and 1, not {value}"));
            }
            (0..n).filter(|&position| entries[position].0 == 1).collect()
        } else {
            self.positions(format, entries, length)?
        };
        if self.bit_reversed {
            positions.iter_mut().for_each(|position| *position = reversed(*position, length));
        }
        Ok(match format {
            Pc | BestFirst => Construction::Order(positions),
            WorstFirst => Construction::Order(positions.into_iter().rev().collect()),
            Unfrozen | UnfrozenMask => Construction::InformationSet(positions),
            Frozen | FrozenMask => {
                positions.sort_unstable();
                Construction::InformationSet(
                    (0..n).filter(|position| positions.binary_search(position).is_err()).collect(),
                )
            }
        })
    }

    fn positions(
        self,
        format: ConstructionFormat,
        entries: &[Entry],
        n: usize,
    ) -> Result<Vec<usize>> {
        let has = |wanted: usize| entries.iter().any(|&(value, _)| value == wanted);
        // The last position is the most reliable in any polar code, so an information set has it.
        let base = match self.index_base {
            Some(base) => base,
            None if has(0) || entries.is_empty() || entries.iter().any(|&(value, _)| value > n) => {
                0
            }
            None if has(n) => 1,
            None if has(n - 1) && format == Unfrozen => 0,
            None => {
                return Err(bad_input!(
                    "its indices could start at 0 or at 1; say which with --index-base (index_base in a manifest)"
                ));
            }
        };
        let mut seen = vec![false; n];
        let position = |&(value, line): &Entry| {
            require!(
                (base..base + n).contains(&value),
                "line {line}: index {value} is not from {base} to {}",
                base + n - 1
            );
            require!(
                !std::mem::replace(&mut seen[value - base], true),
                "line {line}: index {value} occurs twice"
            );
            Ok(value - base)
        };
        entries.iter().map(position).collect()
    }
}

fn entry(line: &Line, column: usize) -> Result<Entry> {
    let value = line.value(column)?;
    require!(
        value.fract() == 0.0 && (0.0..1e9).contains(&value),
        "line {}: {value} is not an index",
        line.number
    );
    Ok((value as usize, line.number))
}

fn all_entries(lines: &[Line]) -> Result<Vec<Entry>> {
    lines
        .iter()
        .flat_map(|line| (0..line.fields.len()).map(move |column| entry(line, column)))
        .collect()
}

/// The length, the channel and its noise stand on a line each, before the order.
fn pc_entries(lines: &[Line], n: usize) -> Result<Vec<Entry>> {
    let expect = |index: usize, what: &str, is_right: &dyn Fn(&Line) -> bool| {
        let line = lines.get(index).ok_or_else(|| bad_input!("it ends before {what}"))?;
        require!(
            is_right(line),
            "line {}: expected {what}, found `{}`",
            line.number,
            line.fields[0]
        );
        Ok(())
    };
    expect(0, &format!("the length N = {n}"), &|line| {
        line.fields.len() == 1 && number(&line.fields[0]) == Some(n as f64)
    })?;
    expect(1, "the name of a channel, such as awgn", &|line| number(&line.fields[0]).is_none())?;
    expect(2, "the channel's noise on a line of its own", &|line| line.fields.len() <= 2)?;
    let entries = all_entries(&lines[3..])?;
    require!(
        entries.len() == n,
        "after line {}, N = {n} indices were expected, and there are {}",
        lines[2].number,
        entries.len()
    );
    Ok(entries)
}

/// The text of a file in `format`, with indices from zero. It reads back with no flag.
pub(crate) fn export(
    code: &Code,
    operating: Option<EbN0Db>,
    format: ConstructionFormat,
) -> Result<String> {
    let (n, design) = (code.n(), code.spec().design(operating));
    let order = || code.spec().construction.best_first(n, design);
    let numbers: Vec<usize> = match format {
        Pc | BestFirst => order()?,
        WorstFirst => order()?.into_iter().rev().collect(),
        Unfrozen | Frozen => (0..n).filter(|&i| code.is_frozen(i) == (format == Frozen)).collect(),
        FrozenMask | UnfrozenMask => {
            (0..n).map(|i| (code.is_frozen(i) == (format == FrozenMask)).into()).collect()
        }
    };
    let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
    Ok(match format {
        Pc => format!(
            "{n}\nawgn\n{}\n{}\n",
            design.map_or("*".into(), |noise| format!("{:.6}", noise.value().sqrt())),
            numbers.join(" ")
        ),
        _ => format!("{SELF_DESCRIPTION}{format}\n{}\n", numbers.join("\n")),
    })
}
