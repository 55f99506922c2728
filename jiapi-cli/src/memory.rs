//! What `jiapi` says when the system has no memory for more stack.

use std::{panic, process};

use crate::say;

/// How stacker, which grows every stack, says so. It has no way to fail but a panic.
const REFUSALS: [&str; 3] =
    ["mmap failed to allocate stack", "mprotect/mmap failed", "unable to allocate fiber"];

/// Makes such a refusal an error of the command.
pub fn report_refusals() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let message = panic.payload_as_str().unwrap_or_default();
        if REFUSALS.iter().any(|refusal| message.contains(refusal)) {
            say("error: there is too little memory for the stack that this input needs; \
                raise the limit on memory, such as `ulimit -v`");
            process::exit(2);
        }
        usual(panic);
    }));
}
