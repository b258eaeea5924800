use super::*;
use crate::text::Line;

fn applied(transform: &LineTransform, text: &str) -> String {
    let text = Text::from(text);
    let all = LineSpan::new(Line(0), text.bottom_line());
    let change = transform.change(&text, &[all], &Cancel::new()).unwrap();
    text.apply(&change).to_string()
}

fn key(pattern: &str) -> Option<Regex> {
    (!pattern.is_empty()).then(|| Regex::new(pattern).unwrap())
}

#[test]
fn lines_are_sorted_by_their_keys() {
    let by = |order| Sort {
        order,
        ..Sort::default()
    };
    let ignoring_case = Sort {
        ignore_case: true,
        ..Sort::default()
    };
    let descending = Sort {
        descending: true,
        ..by(Order::Numeric)
    };
    for (sort, pattern, text, expected) in [
        (by(Order::Text), "", "b B a", "B a b"),
        (ignoring_case, "", "b B É a é", "a b B É é"),
        (by(Order::Text), r",(\w)", "a,z b,y none", "none b,y a,z"),
        (
            by(Order::Numeric),
            "",
            "10 9 -2 -10 x 1.5 1.25 .5",
            "x -10 -2 .5 1.25 1.5 9 10",
        ),
        (
            by(Order::Numeric),
            "",
            "a-2 no.3 a-1 0 -0",
            "0 -0 a-1 a-2 no.3",
        ),
        (
            by(Order::Numeric),
            "",
            "100000000000000000001 100000000000000000000",
            "100000000000000000000 100000000000000000001",
        ),
        (descending, "", "a1 b2 c1", "b2 a1 c1"),
        (
            by(Order::Natural),
            "",
            "a10 a2 a 1.10 1.9 a02b",
            "1.9 1.10 a a2 a02b a10",
        ),
    ] {
        let key = key(pattern);
        let sorted = applied(&LineTransform::Sort { key, sort }, &text.replace(' ', "\n"));
        assert_eq!(sorted.replace('\n', " "), expected);
    }
}

#[test]
fn the_first_line_with_each_key_stays() {
    for (pattern, text, expected) in [
        ("", "a\nb\na\n", "a\nb\n"),
        ("", "a\r\nb\r\na", "a\r\nb"),
        ("", "\n\n\n", "\n"),
        ("", "", ""),
        (r"\d", "a1\nx\nb1\nx\n", "a1\nx\nx\n"),
    ] {
        let unique = LineTransform::Unique {
            key: key(pattern),
            sort: Sort::default(),
        };
        assert_eq!(applied(&unique, text), expected);
    }
}

#[test]
fn line_breaks_stay_where_they_are() {
    assert_eq!(applied(&LineTransform::Reverse, "a\r\nb\nc"), "c\r\nb\na");
}

#[test]
fn matches_are_put_in_columns() {
    for (pattern, text, expected) in [
        ("=", "a = 1\nnone\nccc = 2\n", "a   = 1\nnone\nccc = 2\n"),
        (r"\|", "a|bb|c\nddd|e|f\ng|h", "a  |bb|c\nddd|e |f\ng  |h"),
        (r", +\K", "a, b\nccc, d", "a,   b\nccc, d"),
        ("=", "日本=1\n\ta=2\nb=3", "日本 =1\n\ta=2\nb    =3"),
    ] {
        let align = LineTransform::Align {
            pattern: Regex::new(pattern).unwrap(),
            tab_width: 4,
        };
        assert_eq!(applied(&align, text), expected);
        assert_eq!(applied(&align, expected), expected);
    }
}
