//! The `burgers` program.

fn main() -> std::process::ExitCode {
    burgers_lab::internal::main()
}
