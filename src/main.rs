//! The `selvedge` command: picks a subcommand, and turns its result into an exit status.

mod cli;

/// It also serves GMP. Exact arithmetic makes many small, short-lived numbers on every thread.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run().into()
}
