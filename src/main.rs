//! The `patchmg` command. Its code is in the library, so that it needs nothing made public for it.

fn main() -> std::process::ExitCode {
    patchmg::command::main()
}
