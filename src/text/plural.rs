//! Counts and ages in messages.

/// `1 match`, `2 matches`.
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        1 => format!("1 {noun}"),
        _ if noun.ends_with("ch") => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}

/// `just now`, `5 minutes ago`, `1 day ago`.
pub fn ago(age: std::time::Duration) -> String {
    const UNITS: [(u64, &str); 3] = [(24 * 60, "day"), (60, "hour"), (1, "minute")];
    let minutes = age.as_secs() / 60;
    match UNITS.into_iter().find(|&(length, _)| minutes >= length) {
        Some((length, unit)) => format!("{} ago", counted((minutes / length) as usize, unit)),
        None => "just now".to_owned(),
    }
}
