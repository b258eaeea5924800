//! Averages, and the words and tables in which they are printed.

use std::time::Duration;

/// The lower one, if there are two.
pub fn median<T: Ord + Copy>(mut samples: Vec<T>) -> Option<T> {
    samples.sort_unstable();
    samples.get(samples.len().checked_sub(1)? / 2).copied()
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    let logarithms: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    (logarithms / ratios.len() as f64).exp()
}

/// With two significant digits, or all those before the point.
fn rounded(number: f64) -> String {
    match number {
        ..0.995 => format!("{number:.2}"),
        ..9.95 => format!("{number:.1}"),
        _ => format!("{number:.0}"),
    }
}

pub fn time(duration: Duration) -> String {
    let seconds = duration.as_secs_f64();
    match seconds {
        ..1e-4 => format!("{} µs", rounded(seconds * 1e6)),
        ..1.0 => format!("{} ms", rounded(seconds * 1e3)),
        _ => format!("{} s", rounded(seconds)),
    }
}

pub fn memory(bytes: Option<u64>) -> String {
    bytes.map_or("–".to_owned(), |bytes| {
        format!("{:.0} MB", bytes as f64 / 1e6)
    })
}

/// Says what it means that lariat's time, divided by a peer's, is `ratio`.
pub fn comparison(ratio: f64) -> String {
    match ratio {
        ..0.95 => format!("{} times as fast", rounded(1.0 / ratio)),
        ..1.05 => "about as fast".to_owned(),
        _ => format!("{} times as slow", rounded(ratio)),
    }
}

/// The same for the fastest of some peers, which it names.
pub fn against_fastest<'a>(
    own: Duration,
    peers: impl IntoIterator<Item = (Duration, &'a str)>,
) -> String {
    match peers.into_iter().min() {
        Some((time, name)) => format!("{} as {name}", comparison(own.div_duration_f64(time))),
        None => "–".to_owned(),
    }
}

/// Starts a table. Its rows are printed as they are measured.
pub fn heading(titles: &[&str]) {
    println!();
    row(titles);
    println!("|{}", "---|".repeat(titles.len()));
}

pub fn row(cells: &[impl AsRef<str>]) {
    let cells: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
    println!("| {} |", cells.join(" | "));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_put_in_words() {
        let words = [0.01, 0.4, 1.02, 1.26].map(comparison);
        let expected = [
            "100 times as fast",
            "2.5 times as fast",
            "about as fast",
            "1.3 times as slow",
        ];
        assert_eq!(words, expected);
    }
}
