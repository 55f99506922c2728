//! Checks a script against a catalog of messages. Each line of the script is a key and arguments.

mod catalog;
mod messages {
    include!(concat!(env!("OUT_DIR"), "/messages.rs"));
}

use std::{env, error::Error, process::ExitCode};

use catalog::Catalog;
use jiapi_report::{Format, Sources};
use jiapi_runtime::{NodeId, Span};
use messages::{Checker, Tree, nodes, types};

fn parse(text: &str, file: u32, tree: &mut Tree) -> NodeId {
    let span = |part: &str| {
        let start = part.as_ptr() as usize - text.as_ptr() as usize;
        Span::new(file, start..start + part.len())
    };
    let mut lines = Vec::new();
    for line in text.lines() {
        let mut words = line.split_whitespace();
        let Some(key) = words.next() else { continue };
        let mut args = Vec::new();
        for word in words {
            let which = match word {
                _ if word.parse::<i64>().is_ok() => types::WHOLE,
                _ if word.parse::<f64>().is_ok_and(f64::is_finite) => types::FRACTION,
                _ => types::TEXT,
            };
            args.push(tree.add(span(word), nodes::Literal { which }));
        }
        let (key, args) = (tree.name(span(key), key), tree.list(args));
        lines.push(tree.add(span(line), nodes::Say { key, args }));
    }
    let lines = tree.list(lines);
    tree.add(span(text), nodes::Script { lines })
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    let [catalog, script] = &paths[..] else {
        return Err("usage: host-example CATALOG SCRIPT".into());
    };
    let mut sources = Sources::default();
    let (catalog, file) = (sources.read(catalog)?, sources.read(script)?);
    for file in [catalog, file] {
        sources.print(sources.encoding_warning(file).as_slice(), Format::Short);
    }
    let catalog = Catalog::parse(sources.text(catalog));
    let mut tree = Tree::new();
    let script = parse(sources.text(file), file, &mut tree);

    let checker = Checker::new(&tree, catalog);
    checker.check(script);
    sources.print(&checker.diagnostics(), Format::Short);
    Ok(u8::from(checker.has_errors()).into())
}
