//! Detection, and the promise that bytes come back as they were.

use super::*;
use crate::text::{Change, LineEnding, raw};

#[test]
fn any_bytes_come_back_and_an_edit_touches_only_its_own() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..4000 {
        let pieces = random.usize(0..24);
        let bytes = awkward_bytes(&mut random, pieces);
        let chosen = any_choice(&mut random);
        let Decoded { text, format } = decode(&bytes, chosen);
        assert_eq!(encode(&text, &format).as_ref(), Ok(&bytes), "{format:?}");

        let mut place = || text.floor_char_boundary(random.usize(0..=text.len()));
        let (a, b) = (place(), place());
        let before = &text[..a.min(b)];
        let after = &text[a.max(b)..];
        match encode(&format!("{before}x{after}"), &format) {
            // Shifts are written anew around an edit, so the halves have no bytes of their own.
            Ok(_) if format.encoding.has_shifts() => {}
            Ok(edited) => {
                let start = encode(before, &format).unwrap().len();
                let end = encode(&text[..a.max(b)], &format).unwrap().len();
                let inserted = stored("x", format.encoding.name());
                assert_eq!(
                    edited,
                    [&bytes[..start], &inserted, &bytes[end..]].concat(),
                    "{format:?}"
                );
            }
            // The edit left part of a code unit, which would garble the rest.
            Err(error) => {
                assert!(format.encoding.wide().is_some() && raw::byte_of(error.ch).is_some());
            }
        }
    }
}

#[test]
fn every_single_byte_comes_back_in_every_encoding() {
    let bytes: Vec<u8> = (0..=255).collect();
    for name in Encoding::names() {
        let Decoded { text, format } = decode(&bytes, Some(encoding(name)));
        assert_eq!(encode(&text, &format).unwrap(), bytes, "{name}");
    }
}

#[test]
fn text_is_read_in_the_encoding_it_was_written_in() {
    let cases = [
        ("UTF-8", "plain\n"),
        ("UTF-8", "naïve 東京 😀\n"),
        ("UTF-16LE", "id,name\r\n1,Zoë\r\n"),
        ("UTF-16BE", "id,name\n"),
        ("UTF-16LE", "ab"),
        ("UTF-16LE", "Съешь ещё этих мягких булок\n"),
        ("UTF-16BE", "Съешь ещё этих мягких булок\n"),
        (
            "UTF-16LE",
            "今日は天気がいいので、一緒に散歩しましょう。\r\n",
        ),
        ("UTF-16BE", "今日は天気がいいので、一緒に散歩しましょう。\n"),
        ("windows-1252", "Où est la bibliothèque? Ça coûte 5 €.\n"),
        ("windows-1252", "café"),
        ("Shift_JIS", "テスト"),
        ("windows-1252", "£5\n"),
        ("windows-1252", "naïve\n"),
        ("windows-1252", "fête\n"),
        ("windows-1252", "1 µm\n"),
        (
            "windows-1251",
            "Съешь же ещё этих мягких французских булок.\n",
        ),
        ("windows-1250", "Příliš žluťoučký kůň úpěl ďábelské ódy.\n"),
        (
            "Shift_JIS",
            "今日は天気がいいので、一緒に散歩しましょう。\n",
        ),
        ("EUC-JP", "今日は天気がいいので、一緒に散歩しましょう。\n"),
        ("ISO-2022-JP", "Subject: 今日は\r\n天気 ok 散歩"),
        ("GBK", "今天天气很好，我们一起去公园散步吧。\n"),
        ("gb18030", "今天天气很好😀，我们一起去公园散步吧。\n"),
        ("Big5", "今天天氣很好，我們一起去公園散步吧。\n"),
        ("EUC-KR", "오늘은 날씨가 좋아서 함께 산책을 합니다.\n"),
    ];
    for (name, text) in cases {
        let bytes = stored(text, name);
        let decoded = decode(&bytes, None);
        assert_eq!(
            (decoded.format.encoding.name(), &*decoded.text),
            (name, text)
        );
    }
}

#[test]
fn a_character_is_read_back_as_itself_or_refused() {
    for name in [
        "Shift_JIS",
        "EUC-JP",
        "ISO-2022-JP",
        "GBK",
        "gb18030",
        "Big5",
        "EUC-KR",
        "UTF-16BE",
        "UTF-32LE",
        "UTF-32BE",
    ] {
        let format = Format {
            encoding: encoding(name),
            ..Format::default()
        };
        // All of the first plane but its ideographs and syllables, which are many and hold no surprise.
        for ch in ('\u{80}'..'\u{3400}')
            .chain('\u{E000}'..'\u{FEFF}')
            .chain('\u{FF00}'..='\u{10010}')
        {
            let text = format!("a{ch}");
            if let Ok(bytes) = encode(&text, &format) {
                assert_eq!(decode(&bytes, Some(format.encoding)).text, text, "{name}");
            }
        }
    }
}

#[test]
fn formats_are_labelled() {
    let cases: [(&[u8], &str); 14] = [
        (b"", "UTF-8 LF"),
        (b"\xEF\xBB\xBFa\r\n", "UTF-8 BOM CRLF"),
        (b"\xFE\xFF\0a\0\r", "UTF-16BE BOM CR"),
        (b"\xFF\xFE\0\0\r\0\0\0\n\0\0\0", "UTF-32LE BOM CRLF"),
        (b"\0\0\xFE\xFF\0\0\0\n", "UTF-32BE BOM LF"),
        (b"a\rb\r", "UTF-8 CR"),
        (b"10%\r20%\r30%\n", "UTF-8 LF"),
        (b"a\r\nb\nc\r\n", "UTF-8 CRLF (mixed)"),
        (b"a\r\nb\nc\n", "UTF-8 LF (mixed)"),
        (b"na\xC3\xAFve \xFF\xFE\x80 end\n", "UTF-8 LF"),
        (b"\xE6\x9D\xB1\xE4\xBA\xAC\xE9\x83\xBD\xFF\n", "UTF-8 LF"),
        (b"one\0two \0three\n\0", "UTF-8 LF"),
        (b"old\0old\n", "UTF-8 LF"),
        (
            b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0\xE9 \0",
            "UTF-8 LF",
        ),
    ];
    for (bytes, label) in cases {
        assert_eq!(
            decode(bytes, None).format.label(),
            label,
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn a_real_character_is_never_taken_for_a_placeholder() {
    let real = raw::placeholder(0xFF).to_string();
    let decoded = decode(real.as_bytes(), None);
    assert_eq!(
        decoded
            .text
            .chars()
            .map(raw::byte_of)
            .collect::<Option<Vec<_>>>()
            .unwrap(),
        real.as_bytes()
    );
}

#[test]
fn labels_may_be_spelt_as_other_tools_do() {
    let cases = [
        ("latin-1", Some("windows-1252")),
        ("CP1251", Some("windows-1251")),
        ("utf16", Some("UTF-16LE")),
        ("utf_16_be", Some("UTF-16BE")),
        ("utf-32", Some("UTF-32LE")),
        ("utf32be", Some("UTF-32BE")),
        ("ucs-2", Some("UTF-16LE")),
        ("utf-8-sig", Some("UTF-8")),
        ("mac-roman", Some("macintosh")),
        ("cp932", Some("Shift_JIS")),
        ("iso2022jp", Some("ISO-2022-JP")),
        ("klingon", None),
    ];
    for (label, name) in cases {
        assert_eq!(
            Encoding::for_label(label).map(Encoding::name),
            name,
            "{label}"
        );
    }
}

#[test]
fn endings_convert_and_lone_returns_stay() {
    let text = Text::from(&*"a\r\nb\nc\rd\n".repeat(500));
    for (ending, line) in [
        (LineEnding::Lf, "a\nb\nc\rd\n"),
        (LineEnding::CrLf, "a\r\nb\r\nc\rd\r\n"),
    ] {
        assert_eq!(
            text.apply(&convert_endings(&text, ending)).to_string(),
            line.repeat(500)
        );
    }
}

#[test]
fn a_difference_gives_the_new_text() {
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..300 {
        let shared = "é line\n".repeat(round % 3 * 200);
        let mut version = || {
            let middle: String = (0..random.usize(0..12))
                .filter_map(|_| random.choice(['é', 'è', 'ĩ', 'a', '\n']))
                .collect();
            Text::from(&*format!("{shared}{middle}{shared}"))
        };
        let (old, new) = (version(), version());
        assert_eq!(old.apply(&difference(&old, &new)), new);
    }
}

#[test]
fn a_difference_leaves_common_lines_alone() {
    let mut expected = Change::single(0..0, "top\n");
    expected.replace(4..5, "C");
    assert_eq!(
        difference(&"a\nb\nc\n".into(), &"top\na\nb\nC\n".into()),
        expected
    );
}

#[test]
fn a_difference_of_over_16_mib_is_one_edit() {
    for (length, edits) in [(100, 2), (8 << 20, 1)] {
        let [old, new] = ["a", "b"]
            .map(|end| Text::from(format!("{end}\n{}\n{end}", "x".repeat(length)).as_str()));
        let change = difference(&old, &new);
        assert!(
            change.shape().edit_count() == edits && old.apply(&change) == new,
            "{length}"
        );
    }
}

#[test]
fn only_the_first_64_kib_choose_the_line_ending() {
    let bytes = ["a\n".repeat(32 << 10), "b\r\n".repeat(100_000)].concat();
    let decoded = decode(bytes.as_bytes(), None);
    assert!(
        decoded.format.ending == LineEnding::Lf && decoded.format.mixed && decoded.text == bytes
    );
}

#[test]
fn iso_2022_jp_keeps_unusual_shifts_and_no_search_takes_them_for_ascii() {
    let pieces: [&[u8]; 11] = [
        b"\x1B$B",
        b"\x1B(B",
        b"\x1B$B$\"$$\x1B(B",
        b"\x1B(J",
        b"\x1B$@",
        b"\x1B(I",
        b"$\"",
        b"a ",
        b"\r\n",
        b"\xA4",
        b"\x1B[m",
    ];
    let chosen = Some(encoding("iso-2022-jp"));
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..3000 {
        let count = random.usize(0..8);
        let bytes: Vec<u8> = (0..count)
            .flat_map(|_| random.choice(pieces).unwrap())
            .copied()
            .collect();
        let Decoded { text, format } = decode(&bytes, chosen);
        assert_eq!(
            encode(&text, &format).unwrap(),
            bytes,
            "{}",
            bytes.escape_ascii()
        );
    }
    assert!(!decode(b"\x1B$@$\"\x1B(J", chosen).text.contains('"'));
}

#[test]
fn iso_2022_jp_is_saved_alike_wherever_the_rope_is_cut() {
    let scratch = Scratch::new();
    let text = "散歩".repeat(2000);
    let format = Format {
        encoding: encoding("iso-2022-jp"),
        ..Format::default()
    };
    scratch
        .save(&scratch.path("a"), &text, &format, Precondition::Anything)
        .unwrap();
    assert!(fs::read(scratch.path("a")).unwrap() == *encoding_rs::ISO_2022_JP.encode(&text).0);
}
