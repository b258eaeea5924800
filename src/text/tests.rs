//! The text layer against `String`, and tables for measuring and moving.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use unicode_segmentation::UnicodeSegmentation;

use super::*;

const PIECES: [&str; 12] = [
    "a",
    "bc ",
    "\n",
    "\r\n",
    "\r",
    "\t",
    "é",
    "e\u{301}",
    "漢",
    "👩‍👩‍👧",
    "🇸🇪",
    "_",
];

fn sample(most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(&PIECES[..]), 0..most)
        .prop_map(|pieces| pieces.concat())
}

type Plan = Vec<(usize, usize, String)>;

fn plan(most: usize) -> impl Strategy<Value = Plan> {
    prop::collection::vec((0..20usize, 0..6usize, sample(3)), 0..most)
}

/// A change to `model`, and what it should give.
fn planned(model: &str, plan: &Plan) -> (Change, String) {
    let mut change = Change::default();
    let mut expected = String::new();
    let mut at = 0;
    for (gap, removed, inserted) in plan {
        let start = model.ceil_char_boundary(at + gap);
        let end = model.ceil_char_boundary(start + removed);
        change.replace(start..end, inserted);
        expected.extend([&model[at..start], inserted]);
        at = end;
    }
    (change, expected + &model[at..])
}

fn replay(shape: &Shape, before: &Text, after: &Text) -> Text {
    let mut change = Change::default();
    shape
        .edits()
        .for_each(|edit| change.replace(edit.old, &after.slice(edit.new)));
    before.apply(&change)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edits_undo_and_redo_agree_with_string(start in sample(900), steps in prop::collection::vec((plan(100), any::<bool>()), 1..6)) {
        let mut model = start.clone();
        let mut text = Text::from(start.as_str());
        let mut history = History::default();
        for (plan, joined) in &steps {
            let (change, expected) = planned(&model, plan);
            let after = text.apply(&change);
            prop_assert_eq!(after.to_string(), expected.clone());
            let grouping = if *joined { Grouping::Joined } else { Grouping::Alone };
            history.record(State { text, extra: () }, State { text: after.clone(), extra: () }, change.into_shape(), grouping);
            (model, text) = (expected, after);
        }
        for (travel, goal) in [(History::undo as fn(&mut _, &Text) -> _, start), (History::redo, model)] {
            while let Some(Restored { state, shape }) = travel(&mut history, &text) {
                prop_assert_eq!(&replay(&shape, &text, &state.text), &state.text);
                text = state.text;
            }
            prop_assert_eq!(text.to_string(), goal);
        }
    }

    #[test]
    fn passing_blocks_of_edits_changes_no_position(model in sample(300), plan in plan(60), stride in 1..200usize) {
        let forward = planned(&model, &plan).0.into_shape();
        for (shape, bias) in [forward.inverted(), forward].iter().flat_map(|shape| [(shape, Bias::Before), (shape, Bias::After)]) {
            let mut mapper = shape.mapper();
            for offset in (0..model.len() + 9).step_by(stride) {
                let reached = shape.edits().filter(|edit| edit.old.start < offset || (edit.old.end <= offset && bias == Bias::After)).last();
                let expected = reached.map_or(offset, |edit| match (offset.checked_sub(edit.old.end), bias) {
                    (Some(beyond), _) => edit.new.end + beyond,
                    (None, Bias::Before) => edit.new.start,
                    (None, Bias::After) => edit.new.end,
                });
                prop_assert_eq!((mapper.map(offset, bias), shape.map(offset, bias)), (expected, expected));
            }
        }
    }

    #[test]
    fn boundaries_agree_with_the_segmenter(model in sample(500)) {
        let text = Text::from(model.as_str());
        for line in Line(0).through(text.last_line()) {
            prop_assert_eq!(text.line_break(text.line_start(line)), text.line_end(line)..text.line_start(line.next()));
        }
        prop_assert!(measure::graphemes(&model).eq(model.graphemes(true)));
        for (start, grapheme) in model.grapheme_indices(true) {
            let end = start + grapheme.len();
            prop_assert_eq!((text.next_boundary(start), text.previous_boundary(end)), (end, start));
            prop_assert!((start..end).all(|inside| text.floor_boundary(inside) == start));
        }
    }
}

#[test]
fn a_dense_change_to_a_large_text_is_the_same_on_two_threads() {
    let model = "one two ".repeat(600_000);
    let mut change = Change::default();
    model
        .match_indices("two")
        .for_each(|(at, _)| change.replace(at..at + 3, "é"));
    assert!(Text::from(model.as_str()).apply(&change).to_string() == model.replace("two", "é"));
}

#[test]
fn lines_end_before_their_break() {
    let text = Text::from("a\r\nb\rc\u{2028}\n");
    let lines: Vec<_> = Line(0)
        .through(text.last_line())
        .map(|line| text.slice(text.line_range(line)))
        .collect();
    assert_eq!(lines, ["a", "b\rc\u{2028}", ""]);
}

#[test]
fn a_crlf_made_across_two_chunks_is_one_line_break() {
    let text = Text::from("x".repeat(5000).as_str());
    let seam = text.chunk_at(0).0.len();
    let text = text
        .apply(&Change::single(seam + 1..seam + 1, "\n"))
        .apply(&Change::single(seam..seam + 1, ""));
    let text = text.apply(&Change::single(seam..seam, "\r"));
    assert_eq!(
        [0, seam, seam + 1].map(|offset| text.line_break(offset)),
        [(); 3].map(|()| seam..seam + 2)
    );
}

#[test]
fn indentation_is_followed_across_chunks_for_4_kib() {
    for (blanks, seen) in [(0, 0), (3, 3), (3000, 3000), (5000, 4096)] {
        for rest in ["", "x "] {
            let text = Text::from(format!("a\n{}{rest}", " ".repeat(blanks)).as_str());
            assert_eq!(words::indentation(&text, Line(1)), 2..2 + seen);
        }
    }
}

#[test]
fn positions_follow_a_change() {
    let mut change = Change::single(2..2, "++");
    change.replace(4..8, "-");
    for (offset, before, after) in [
        (1, 1, 1),
        (2, 2, 4),
        (4, 6, 6),
        (6, 6, 7),
        (8, 7, 7),
        (9, 8, 8),
    ] {
        let mapped = [Bias::Before, Bias::After].map(|bias| change.shape().map(offset, bias));
        assert_eq!(mapped, [before, after], "offset {offset}");
    }
}

#[test]
fn widths_count_tabs_wide_characters_and_escapes() {
    let invalid = raw::placeholder(0xFF).to_string();
    for (text, width) in [
        ("a\tb", 5),
        ("漢字", 4),
        ("e\u{301}", 1),
        ("👩‍👩‍👧", 2),
        ("\x1b", 2),
        ("\u{200B}", 8),
        (&invalid, 4),
    ] {
        assert_eq!(measure::width(text, 4), width, "{text:?}");
    }
    assert_eq!(
        printable(&format!("a\x1b[2J\u{9B}\u{202E}{invalid}")),
        "a^[[2J<U+009B><U+202E><FF>"
    );
}

#[test]
fn word_motion_stops_at_words_symbols_and_line_ends() {
    let text = Text::from("foo_1 += é\r\n  b");
    let forward: Vec<_> = std::iter::successors(Some(0), |&at| Some(words::next_end(&text, at)))
        .take(6)
        .collect();
    assert_eq!(forward, [0, 5, 8, 11, 13, 16]);
    let back: Vec<_> =
        std::iter::successors(Some(16), |&at| Some(words::previous_start(&text, at)))
            .take(7)
            .collect();
    assert_eq!(back, [16, 15, 13, 11, 9, 6, 0]);
}
