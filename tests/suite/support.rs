//! Runs the command in a scratch folder and reads what it prints.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub struct Sandbox(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no `{from}`");
        self.write(name, text.replacen(from, to, 1));
    }

    /// With copies of the manifests, snapshots and book sources.
    pub fn checkout() -> Self {
        let sandbox = Self::new();
        for folder in ["experiments", "snapshots", "book"] {
            let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
            for file in files_below(&source) {
                let name = Path::new(folder).join(file.strip_prefix(&source).unwrap());
                sandbox.write(name.to_str().unwrap(), fs::read(file).unwrap());
            }
        }
        sandbox
    }

    /// The arguments are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pesc"));
        command.args(shlex::split(arguments).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.status, Some(0), "pesc {arguments}\n{}", ran.stderr);
        ran.stdout
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, naming: &[&str]) {
        let ran = self.run(arguments);
        assert_eq!(ran.status, Some(status), "pesc {arguments}\n{}", ran.stderr);
        for word in naming {
            assert!(
                ran.stderr.contains(word),
                "pesc {arguments} does not say `{word}`:\n{}",
                ran.stderr
            );
        }
    }

    #[track_caller]
    pub fn rows(&self, arguments: &str) -> Vec<Value> {
        serde_json::from_str(&self.succeeds(&format!("{arguments} --format json"))).unwrap()
    }
}

#[track_caller]
pub fn rows(arguments: &str) -> Vec<Value> {
    Sandbox::new().rows(arguments)
}

#[track_caller]
pub fn number(row: &Value, column: &str) -> f64 {
    row[column].as_f64().unwrap_or_else(|| panic!("no number {column} in {row}"))
}

/// Two rates, each as events and trials, differ by less than four standard errors plus `allowance`.
#[track_caller]
pub fn assert_same_rate(ours: [f64; 2], theirs: [f64; 2], allowance: f64) {
    let rate = |[events, trials]: [f64; 2]| events / trials;
    let variance = |counts: [f64; 2]| rate(counts) * (1.0 - rate(counts)) / counts[1];
    let limit = 4.0 * (variance(ours) + variance(theirs)).sqrt() + allowance * rate(theirs);
    assert!((rate(ours) - rate(theirs)).abs() <= limit, "{ours:?} against {theirs:?}");
}

pub fn errors(row: &Value) -> [f64; 2] {
    [number(row, "errors"), number(row, "frames")]
}

pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}
