//! The `migrate` command.

/// A large run is about a quarter faster with it than with glibc's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    nuget_migrate::run_command_line()
}
