//! The files of `jiapi run`: those to check, and the programs that trees were parsed from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use jiapi_report::Sources;

const STANDARD_INPUT: &str = "-";

pub struct Inputs {
    /// The numbers of the files to check.
    pub trees: Vec<u32>,
    /// The number and the stored bytes of each program. There is none, one, or one for each tree.
    pub programs: Vec<(u32, Vec<u8>)>,
}

pub fn read(trees: &[PathBuf], programs: &[PathBuf], sources: &mut Sources) -> io::Result<Inputs> {
    if programs.len() > 1 && programs.len() != trees.len() {
        return Err(io::Error::other(format!(
            "--source is given {} times: give it once, or once for each FILE, of which there are {}",
            programs.len(),
            trees.len()
        )));
    }
    if trees.iter().chain(programs).filter(|path| *path == Path::new(STANDARD_INPUT)).count() > 1 {
        return Err(io::Error::other(
            "`-` is given twice, but standard input can be read only once",
        ));
    }
    let tree = |path: &PathBuf| {
        let (name, stream) = open(path)?;
        sources.read_from(name, stream)
    };
    let trees = trees.iter().map(tree).collect::<io::Result<_>>()?;
    let program = |path: &PathBuf| {
        let (name, stream) = open(path)?;
        let mut copying = Copying { stream, copy: Vec::new() };
        Ok((sources.read_from(name, &mut copying)?, copying.copy))
    };
    Ok(Inputs { trees, programs: programs.iter().map(program).collect::<io::Result<_>>()? })
}

/// What messages call a file, and its bytes.
fn open(path: &Path) -> io::Result<(String, Box<dyn Read>)> {
    if path == Path::new(STANDARD_INPUT) {
        return Ok(("<stdin>".into(), Box::new(io::stdin())));
    }
    let name = path.display().to_string();
    match File::open(path) {
        Ok(file) => Ok((name, Box::new(file))),
        Err(error) => Err(io::Error::new(error.kind(), format!("cannot read {name}: {error}"))),
    }
}

/// Keeps the bytes that are read, since a pipe cannot be read again.
struct Copying {
    stream: Box<dyn Read>,
    copy: Vec<u8>,
}

impl Read for Copying {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.copy.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
