//! `lariat doctor`.

pub fn run() -> Result<std::process::ExitCode, String> {
    Err("this build has no checks".into())
}
