//! The `selvedge` command: picks a subcommand, and turns its result into an exit status.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run().into()
}
