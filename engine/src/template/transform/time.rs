//! `/duration` and `/relative`: a number of seconds, or a date, in words.

use std::time::SystemTime;

use crate::syntax::cursor::Cursor;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
const WEEK: i64 = 7 * DAY;
const MONTH: i64 = 30 * DAY + 12 * HOUR;
const YEAR: i64 = 365 * DAY;

/// `3725` is "1 hour, 2 minutes". Seconds are left out from ten minutes on.
pub(super) fn duration(text: &str) -> String {
    let Some(seconds) = leading_number(text) else {
        return text.to_owned();
    };
    let shown_seconds = if seconds < 10 * MINUTE {
        seconds % MINUTE
    } else {
        0
    };
    let amounts = [
        (seconds / DAY, "day"),
        (seconds % DAY / HOUR, "hour"),
        (seconds % HOUR / MINUTE, "minute"),
        (shown_seconds, "second"),
    ];
    let words: Vec<_> = amounts
        .into_iter()
        .filter(|&(amount, _)| amount > 0)
        .map(|(amount, unit)| format!("{amount} {unit}{}", if amount == 1 { "" } else { "s" }))
        .collect();
    words.join(", ")
}

/// The number that a text starts with, rounded.
fn leading_number(text: &str) -> Option<i64> {
    let mut input = Cursor::new(text.trim_start());
    input.eat("+");
    input.take_while(|c| c.is_ascii_digit());
    if input.eat(".") {
        input.take_while(|c| c.is_ascii_digit());
    }
    input.attempt(|input| {
        input.eat_any(&[
            ("e+", ()),
            ("E+", ()),
            ("e-", ()),
            ("E-", ()),
            ("e", ()),
            ("E", ()),
        ])?;
        input.number(10)
    });
    let number: f64 = input.since(0).parse().ok()?;
    number.is_finite().then(|| number.round() as i64)
}

/// A date or a time as its distance from now: "3 days ago".
pub(super) fn relative(text: &str) -> String {
    let now = SystemTime::UNIX_EPOCH
        .elapsed()
        .map_or(0, |now| now.as_secs() as i64);
    timestamp(text, now).map_or_else(|| text.to_owned(), |then| age_in_words(now - then))
}

fn age_in_words(age: i64) -> String {
    /// An age is given in the first unit whose `until` it is below, and as one such unit if it is below `one_until`.
    struct Unit {
        length: i64,
        one: &'static str,
        plural: &'static str,
        one_until: i64,
        until: i64,
    }
    #[rustfmt::skip]
    const UNITS: [Unit; 7] = [
        Unit { length: 1,      one: "just now",     plural: "seconds", one_until: 2,          until: MINUTE },
        Unit { length: MINUTE, one: "a minute ago", plural: "minutes", one_until: 90,         until: HOUR - 30 },
        Unit { length: HOUR,   one: "an hour ago",  plural: "hours",   one_until: 90 * MINUTE, until: DAY - HOUR / 2 },
        Unit { length: DAY,    one: "a day ago",    plural: "days",    one_until: 36 * HOUR,  until: WEEK - DAY / 2 },
        Unit { length: WEEK,   one: "a week ago",   plural: "weeks",   one_until: 12 * DAY,   until: 4 * WEEK },
        Unit { length: MONTH,  one: "a month ago",  plural: "months",  one_until: MONTH * 3 / 2, until: MONTH * 23 / 2 },
        Unit { length: YEAR,   one: "a year ago",   plural: "years",   one_until: YEAR * 3 / 2, until: i64::MAX },
    ];
    match UNITS.iter().find(|unit| (0..unit.until).contains(&age)) {
        Some(unit) if age < unit.one_until => unit.one.to_owned(),
        Some(unit) => format!(
            "{} {} ago",
            (age + unit.length / 2) / unit.length,
            unit.plural
        ),
        None => "in the future".to_owned(),
    }
}

/// Reads `2024-02-29 13:05:00 +0100` as seconds since 1970. A missing date or time is that of `now`, and a missing
/// zone is UTC.
fn timestamp(text: &str, now: i64) -> Option<i64> {
    let mut input = Cursor::new(text);
    let day = input.attempt(read_date);
    input.eat(" ");
    let time = input.attempt(read_time);
    day.or(time)?;
    input.eat(" ");
    let zone = input.attempt(read_zone).unwrap_or(0);
    Some(day.unwrap_or(now / DAY) * DAY + time.unwrap_or(now % DAY) - zone)
}

fn read_triple(input: &mut Cursor, separator: &str) -> Option<[i64; 3]> {
    let first = input.digits(10, 4)?;
    let second = input.eat(separator).then(|| input.digits(10, 2))??;
    let third = input.eat(separator).then(|| input.digits(10, 2))??;
    Some([first, second, third].map(i64::from))
}

/// As days since 1970.
fn read_date(input: &mut Cursor) -> Option<i64> {
    /// From 1 March of the year 0 to 1 January 1970.
    const DAYS_BEFORE_1970: i64 = 719_468;
    let [year, month @ 1..=12, day @ 1..=31] = read_triple(input, "-")? else {
        return None;
    };
    // In years that start in March the leap day comes last, and every five months have 153 days.
    let year = year - i64::from(month <= 2);
    let months_since_march = (month + 9) % 12;
    let leap_days = year / 4 - year / 100 + year / 400;
    Some(year * 365 + leap_days + (153 * months_since_march + 2) / 5 + day - 1 - DAYS_BEFORE_1970)
}

/// As seconds since midnight.
fn read_time(input: &mut Cursor) -> Option<i64> {
    let [hour @ 0..24, minute @ 0..60, second @ 0..=60] = read_triple(input, ":")? else {
        return None;
    };
    Some(hour * HOUR + minute * MINUTE + second)
}

/// As seconds ahead of UTC.
fn read_zone(input: &mut Cursor) -> Option<i64> {
    let sign = input.eat_any(&[("+", 1), ("-", -1)])?;
    let hours = i64::from(input.exact_digits(10, 2)?);
    input.eat(":");
    let minutes = i64::from(input.exact_digits(10, 2)?);
    Some(sign * (hours * HOUR + minutes * MINUTE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_as_seconds_since_1970() {
        let now = 10 * DAY + 5;
        assert_eq!(
            timestamp("2024-02-29 13:05:00 +0100", now),
            Some(1_709_208_300)
        );
        assert_eq!(timestamp("1970-01-02", now), Some(DAY + 5));
        assert_eq!(timestamp("01:00:00", now), Some(10 * DAY + HOUR));
        assert_eq!(timestamp("2024-13-01", now), None);
    }

    #[test]
    fn an_age_is_rounded_to_one_unit() {
        for (age, expected) in [
            (-1, "in the future"),
            (1, "just now"),
            (59, "59 seconds ago"),
            (89, "a minute ago"),
            (HOUR - 30, "an hour ago"),
            (60 * HOUR, "3 days ago"),
            (12 * DAY, "2 weeks ago"),
            (28 * DAY, "a month ago"),
            (3 * YEAR, "3 years ago"),
        ] {
            assert_eq!(age_in_words(age), expected);
        }
    }
}
