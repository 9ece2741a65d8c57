//! The `twinstack` command.

#[global_allocator]
static ALLOCATOR: twinstack::cli::Allocator = twinstack::cli::Allocator;

fn main() -> std::process::ExitCode {
    twinstack::cli::main()
}
