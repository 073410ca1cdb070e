//! Says that a run died, which the run itself cannot: lack of memory aborts a process, or gets it killed.
//!
//! The witness is a second, idle process that reads a pipe from the run. A run that ends in any orderly way stops its
//! witness first. So if the pipe closes, the run has died.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

/// The only argument of a witness.
const ARGUMENT: &str = "--witness";

static WITNESS: Mutex<Option<Child>> = Mutex::new(None);

/// Stops the witness when it is dropped.
pub struct Watched(());

impl Drop for Watched {
    fn drop(&mut self) {
        dismiss();
    }
}

/// Starts the witness. A run that cannot have one goes on without.
pub fn summon() -> Watched {
    let start = |program| Command::new(program).arg(ARGUMENT).stdin(Stdio::piped()).stdout(Stdio::null()).spawn();
    *WITNESS.lock().unwrap_or_else(PoisonError::into_inner) = std::env::current_exe().and_then(start).ok();
    Watched(())
}

fn dismiss() {
    // The lock is held to the end, so that no other thread ends the process meanwhile.
    if let Some(mut witness) = WITNESS.lock().unwrap_or_else(PoisonError::into_inner).take() {
        // One that cannot be stopped has gone already.
        let _ = witness.kill().and_then(|()| witness.wait());
    }
}

/// Ends the process at once and in order, without waiting for the parts that are running.
pub fn leave(status: i32) -> ! {
    selvedge::files::abandon_unfinished();
    dismiss();
    std::process::exit(status)
}

/// Makes an interrupt end the process in order, so that it leaves no unfinished file.
pub fn leave_on_interrupt() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| leave(130))
}

/// If this process is a witness, does its whole job and returns true.
pub fn serve() -> bool {
    let is_witness = std::env::args_os().skip(1).eq([ARGUMENT]);
    if is_witness && std::io::stdin().read_to_end(&mut Vec::new()).is_ok() {
        let advice = "with --memory, a part that needs too much fails alone";
        // With standard error gone, there is nowhere to report that it is.
        let _ = writeln!(std::io::stderr(), "error: the run died: it ran out of memory, or was killed; {advice}");
    }
    is_witness
}
