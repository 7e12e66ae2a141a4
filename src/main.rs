//! The `migrate` command.

fn main() -> std::process::ExitCode {
    nuget_migrate::run_command_line()
}
