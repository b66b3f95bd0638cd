//! Tests through the public interface, in one binary so that they link once.

#[cfg(feature = "cli")]
mod command;
mod counts;
mod examples;
#[cfg(feature = "cli")]
mod files;
mod imported;
mod solver;
#[cfg(feature = "cli")]
mod studies;

/// The folder of outside test files. Without it, the tests that need them say that they are skipped.
fn shared() -> Option<std::path::PathBuf> {
    let folder = std::env::var_os("PATCHMG_SHARED").map(Into::into);
    if folder.is_none() {
        eprintln!("skipped: PATCHMG_SHARED does not name the folder of outside test files");
    }
    folder
}
