//! A server for the tests of the protocol. Its parser panics at `PANIC`, and its checker in a program that
//! has had `CRASH`. At `WAIT`, the parser waits until the file `go` exists.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use self::items::{Incremental, Tree, children, nodes, parse};

mod items {
    include!(concat!(env!("OUT_DIR"), "/items.rs"));
}

static CRASHES: AtomicBool = AtomicBool::new(false);

fn main() -> ExitCode {
    let start = || {
        Incremental::new().declaring(|_| assert!(!CRASHES.load(Relaxed), "a crash")).joining(
            |tree, files| {
                let items = tree.list(files.values().flatten().copied());
                tree.add(Default::default(), nodes::File { items })
            },
        )
    };
    let server = jiapi_lsp::Server::new(start, |program, text, file| {
        assert!(!text.contains("PANIC"), "a panic");
        CRASHES.store(text.contains("CRASH"), Relaxed);
        while text.contains("WAIT") && !std::fs::exists("go").unwrap_or(true) {
            std::thread::sleep(Duration::from_millis(5));
        }
        let mut tree = Tree::new();
        let top = parse(&mut tree, text, file)?;
        program.set_all(file, &tree, &children(&tree, top));
        Ok(())
    });
    server.one_program("items").library("prelude.items", "fn twice(n: Int): Int = n + n;\n").run()
}
