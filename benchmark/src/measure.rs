//! Running programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use benchmark::figures::{Outcome, timed};
use wait4::Wait4;

/// Where the repository and its programs are.
pub struct Bench {
    pub root: PathBuf,
    binaries: PathBuf,
    scratch: tempfile::TempDir,
}

/// One run of a process.
pub struct Run {
    pub wall_ms: f64,
    pub peak_mb: f64,
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    /// A figure that `--stats` printed.
    pub fn stat(&self, name: &str) -> f64 {
        let stats = self
            .err
            .lines()
            .last()
            .and_then(|line| serde_json::from_str::<serde_json::Value>(line).ok());
        stats.and_then(|stats| stats[name].as_f64()).unwrap_or(f64::NAN)
    }
}

impl Bench {
    pub fn new() -> Outcome<Bench> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let binaries = std::env::current_exe()?.with_file_name("");
        let build = ["build", "--release", "--quiet", "-p", "espresso", "-p", "jiapi"];
        if !Command::new(env!("CARGO")).args(build).current_dir(&root).status()?.success() {
            return Err("the programs to measure do not build".into());
        }
        Ok(Bench { root, binaries, scratch: tempfile::tempdir()? })
    }

    /// One of our programs.
    pub fn binary(&self, name: &str) -> Command {
        Command::new(self.binaries.join(name))
    }

    /// A folder that outlasts the run.
    pub fn kept(&self, name: &str) -> PathBuf {
        self.binaries.join(name)
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Runs a command, which must end with this exit code.
    pub fn run(&self, command: &mut Command, code: i32) -> Outcome<Run> {
        let (out, err) = (self.scratch("out"), self.scratch("err"));
        command
            .stdin(Stdio::null())
            .stdout(fs::File::create(&out)?)
            .stderr(fs::File::create(&err)?);
        let (usage, wall_ms) = timed(|| command.spawn()?.wait4());
        let usage =
            usage.map_err(|error| format!("cannot run {:?}: {error}", command.get_program()))?;
        let peak_mb = usage.rusage.maxrss as f64 / 1e6;
        let run = Run {
            wall_ms,
            peak_mb,
            code: usage.status.code(),
            out: fs::read_to_string(out)?,
            err: fs::read_to_string(err)?,
        };
        match run.code == Some(code) {
            true => Ok(run),
            false => Err(format!(
                "{command:?} ended with {:?}: {:.500}{:.500}",
                run.code, run.out, run.err
            )
            .into()),
        }
    }

    pub fn repeat(&self, times: usize, command: &mut Command, code: i32) -> Outcome<Vec<Run>> {
        (0..times).map(|_| self.run(command, code)).collect()
    }

    /// The runs of two commands that take turns, so that a busy host slows both. In each of so many
    /// `rounds`, each is run as often as it says.
    pub fn in_turns(
        &self,
        rounds: usize,
        mut commands: [(Command, usize); 2],
        code: i32,
    ) -> Outcome<[Vec<Run>; 2]> {
        let mut all = [Vec::new(), Vec::new()];
        for _ in 0..rounds {
            for (runs, (command, times)) in all.iter_mut().zip(&mut commands) {
                runs.extend(self.repeat(*times, command, code)?);
            }
        }
        Ok(all)
    }
}
