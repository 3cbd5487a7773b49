//! Manifests: the only module that knows YAML.

use std::fmt;
use std::path::Path;

use serde::Deserialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, Visitor};
use serde_path_to_error::Segment;
use serde_yaml::{Mapping, Value};

use super::params::{Count, Text};
use crate::error::{bad_input, require};
use crate::experiments::Experiment;
use crate::{Construction, Error, Result, parse};

pub(crate) const MAX_MANIFEST_MB: u64 = 1;
/// The keys that every manifest may have, besides its experiment's.
const COMMON_KEYS: [&str; 4] = ["experiment", "title", "seed", "quick"];

type Misread = serde_path_to_error::Error<serde_yaml::Error>;

/// An experiment's name, and how to read its parameters.
#[derive(Clone, Copy)]
pub(crate) struct Registered {
    pub name: &'static str,
    read: fn(Value) -> Result<Box<dyn Experiment>, Misread>,
}

pub(crate) const fn register<E: Experiment + DeserializeOwned + 'static>(
    name: &'static str,
) -> Registered {
    Registered {
        name,
        read: |value| Ok(Box::new(serde_path_to_error::deserialize::<_, E>(value)?)),
    }
}

pub(crate) struct Manifest {
    pub experiment: &'static str,
    pub title: String,
    pub seed: u64,
    pub parameters: Box<dyn Experiment>,
    /// As the user wrote it.
    pub text: String,
}

#[derive(Deserialize)]
struct Header {
    experiment: Option<Text>,
    title: Option<Text>,
    seed: Option<Count>,
}

impl Manifest {
    /// Checks the whole text, with and without its `quick` overrides, and returns one of the two.
    /// The files that it names are relative to `folder`.
    pub(crate) fn parse(
        text: &str,
        folder: &Path,
        known: &[Registered],
        quick: bool,
    ) -> Result<Self> {
        let value =
            serde_yaml::from_str(text).map_err(|error| bad_input!("not valid YAML: {error}"))?;
        let Value::Mapping(mut fields) = normalise(value, folder)? else {
            return Err(bad_input!(
                "a manifest is a set of `key: value` lines, one of them `experiment: NAME`"
            ));
        };
        let overrides = fields.remove("quick");
        let full = Self::from_fields(text, fields.clone(), known, &[])?;
        let Some(overrides) = overrides else {
            return Ok(full);
        };
        let Value::Mapping(overrides) = overrides else {
            return Err(located(
                text,
                &[Step::Key("quick".into())],
                "expected the keys that a quick run changes",
            ));
        };
        merge(&mut fields, overrides);
        let reduced = Self::from_fields(text, fields, known, &[Step::Key("quick".into())])?;
        Ok(if quick { reduced } else { full })
    }

    fn from_fields(
        text: &str,
        mut fields: Mapping,
        known: &[Registered],
        within: &[Step],
    ) -> Result<Self> {
        let explain = |error: Misread| explain(text, within, &error);
        let header: Header =
            serde_path_to_error::deserialize(Value::Mapping(fields.clone())).map_err(explain)?;
        let Some(Text(name)) = header.experiment else {
            let near = fields
                .keys()
                .filter_map(Value::as_str)
                .find(|key| strsim::damerau_levenshtein(key, "experiment") <= 2);
            return Err(match near {
                Some(key) => located(
                    text,
                    &[Step::Key(key.into())],
                    "unknown key; did you mean `experiment`?",
                ),
                None => bad_input!("the key `experiment` is missing; `pesc list` shows the names"),
            });
        };
        let choices: Vec<(&str, Registered)> =
            known.iter().map(|entry| (entry.name, *entry)).collect();
        let entry = parse::choice(&name, "experiment", &choices).map_err(|error| {
            located(text, &[Step::Key("experiment".into())], &error.to_string())
        })?;
        fields.retain(|key, _| key.as_str().is_none_or(|key| !COMMON_KEYS.contains(&key)));
        let parameters = (entry.read)(Value::Mapping(fields)).map_err(explain)?;
        parameters.check().map_err(|error| locate_named_key(text, error))?;
        Ok(Self {
            experiment: entry.name,
            title: header.title.map_or_else(|| entry.name.into(), |title| title.0),
            seed: header.seed.map_or(1, |seed| seed.0),
            parameters,
            text: text.into(),
        })
    }
}

fn fold(key: &str) -> String {
    key.trim().to_lowercase().replace('-', "_")
}

/// Folds the keys to one spelling, and puts `folder` before the names of files.
fn normalise(value: Value, folder: &Path) -> Result<Value> {
    Ok(match value {
        Value::Sequence(items) => Value::Sequence(
            items.into_iter().map(|item| normalise(item, folder)).collect::<Result<_>>()?,
        ),
        Value::Mapping(entries) => {
            let mut folded = Mapping::new();
            for (key, value) in entries {
                // Read as a number, a key would select a field by its position.
                let key = fold(
                    &Text::deserialize(key)
                        .map_err(|_| bad_input!("a key must be a plain name"))?
                        .0,
                );
                let value = match (key.as_str(), value) {
                    ("construction" | "file", Value::String(name))
                        if Construction::named(&name).is_none() =>
                    {
                        // A manifest from Windows separates folders with backslashes.
                        let path = Some(folder.join(&name)).filter(|path| path.exists());
                        path.unwrap_or_else(|| folder.join(name.replace('\\', "/")))
                            .to_string_lossy()
                            .into()
                    }
                    (_, value) => normalise(value, folder)?,
                };
                require!(
                    folded.insert(key.as_str().into(), value).is_none(),
                    "the key `{key}` is given twice"
                );
            }
            Value::Mapping(folded)
        }
        scalar => scalar,
    })
}

fn merge(fields: &mut Mapping, overrides: Mapping) {
    for (key, value) in overrides {
        match (fields.get_mut(&key), value) {
            (Some(Value::Mapping(inner)), Value::Mapping(value)) => merge(inner, value),
            (_, value) => drop(fields.insert(key, value)),
        }
    }
}

/// One step from the top of a manifest towards a value.
#[derive(Clone)]
enum Step {
    Key(String),
    Index(usize),
}

/// For `map_err` in [`Experiment::check`]: blames a top-level `key` or `key[index]`, whose line
/// the message then gets.
pub(crate) fn at_key(key: &str) -> impl FnOnce(Error) -> Error + use<'_> {
    move |error| error.at(key)
}

/// Adds the line of the top-level key with which a message starts, if it starts with one.
fn locate_named_key(text: &str, error: Error) -> Error {
    let message = error.to_string();
    let first_word = message.split([' ', ':']).next().unwrap_or_default();
    let (key, index) = first_word.trim_end_matches(']').split_once('[').unwrap_or((first_word, ""));
    let path: Vec<Step> = [Some(Step::Key(key.into())), index.parse().ok().map(Step::Index)]
        .into_iter()
        .flatten()
        .collect();
    line_of(text, &path).into_iter().fold(error, |error, line| error.at(format!("line {line}")))
}

/// The line of the end of `path`, or of as much of it as exists.
fn line_of(text: &str, path: &[Step]) -> Option<usize> {
    (1..=path.len()).rev().find_map(|depth| {
        let stopped =
            Seek(&path[..depth]).deserialize(serde_yaml::Deserializer::from_str(text)).err()?;
        Some(stopped.location()?.line())
    })
}

fn explain(text: &str, within: &[Step], error: &Misread) -> Error {
    let steps = error.path().iter().filter_map(|segment| match segment {
        Segment::Seq { index } => Some(Step::Index(*index)),
        Segment::Map { key } => Some(Step::Key(key.clone())),
        _ => None,
    });
    let path: Vec<Step> = within.iter().cloned().chain(steps).collect();
    let cause = error.inner().to_string();
    // serde words this as: unknown field `x`, expected one of `a`, `b`
    let mut quoted = cause.split('`').skip(1).step_by(2);
    let cause = match (cause.starts_with("unknown field"), quoted.next()) {
        (true, Some(unknown)) => {
            let common = if path.len() == within.len() + 1 { &COMMON_KEYS[..] } else { &[] };
            let keys: Vec<&str> = quoted.chain(common.iter().copied()).collect();
            format!("unknown key `{unknown}`; {}", parse::suggestion(unknown, &keys))
        }
        _ => cause.replacen("missing field", "missing key", 1).replacen(
            "invalid type: unit value",
            "no value",
            1,
        ),
    };
    located(text, &path, &cause)
}

fn located(text: &str, path: &[Step], cause: &str) -> Error {
    let name = |step: &Step| match step {
        Step::Key(key) => format!(".{key}"),
        Step::Index(index) => format!("[{index}]"),
    };
    let place: String = path.iter().map(name).collect();
    match line_of(text, path) {
        Some(line) => bad_input!("line {line}: {}: {cause}", place.trim_start_matches('.')),
        None => bad_input!("{cause}"),
    }
}

/// Parsed values carry no position, but errors do. So this walks the text to a key or item and
/// fails there on purpose.
struct Seek<'a>(&'a [Step]);

/// Reads a key, and fails on it if it is the end of the path.
struct SeekKey<'a>(&'a [Step]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();
    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the end of the path")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (_, rest) = self.0.split_first().ok_or_else(|| de::Error::custom("found"))?;
        while let Some(on_path) = entries.next_key_seed(SeekKey(self.0))? {
            if on_path {
                entries.next_value_seed(Seek(rest))?;
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let [Step::Index(index), rest @ ..] = self.0 else {
            return Err(de::Error::custom("found"));
        };
        (0..*index).try_for_each(|_| items.next_element::<IgnoredAny>().map(drop))?;
        items.next_element_seed(Seek(rest))?;
        IgnoredAny.visit_seq(items).map(drop)
    }
}

impl<'de> DeserializeSeed<'de> for SeekKey<'_> {
    type Value = bool;
    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<bool, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for SeekKey<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<bool, E> {
        match self.0 {
            [Step::Key(wanted)] if *wanted == fold(key) => Err(E::custom("found")),
            [Step::Key(wanted), ..] => Ok(*wanted == fold(key)),
            _ => Ok(false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::tests::seeded;
    use crate::experiments::GENERAL;
    use crate::files::tests::{damaged, read_or_refused};
    use proptest::prelude::*;

    const SOUND: &str = "experiment: bler_curve\ncode: { n: 64, k: 32, crc: 0x07/8 }\nebn0_db: 1:0.5:3\n\
        decoders:\n  - { decoder: pe-sc, gamma: model }\nstop: { errors: 1e2 }\nquick: { seed: 2 }\n";

    fn read(bytes: &[u8]) -> Result<Manifest> {
        Manifest::parse(&crate::files::text::decode(bytes)?, Path::new(""), &[GENERAL[0].0], true)
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn a_damaged_manifest_is_read_or_refused(bytes in damaged(SOUND.as_bytes())) {
            prop_assert_eq!(read(SOUND.as_bytes()).unwrap().seed, 2);
            prop_assert!(read_or_refused(read(&bytes)));
        }
    }
}
