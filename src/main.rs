//! The `selvedge` command: picks a subcommand, and turns its result into an exit status.

mod cli;
mod harness;

fn main() -> std::process::ExitCode {
    cli::run().into()
}
