//! Whatever is edited and however little time a frame has, the screen settles on the right colours.

use std::sync::mpsc::{Receiver, channel};

use super::*;
use crate::syntax::Languages;
use crate::text::Change;

const LONG_WAIT: Duration = Duration::from_secs(60);

struct Fixture {
    text: Text,
    highlighter: Highlighter,
    theme: Theme,
    woken: Receiver<()>,
}

impl Fixture {
    fn new(languages: &Languages, text: Text) -> Fixture {
        let (sender, woken) = channel();
        let highlighter = Highlighter::new(
            languages.by_name("c"),
            &text,
            Arc::new(move || sender.send(()).unwrap_or(())),
        );
        Fixture {
            text,
            highlighter,
            theme: Theme::load("dark", None).0,
            woken,
        }
    }

    fn of(source: &str) -> Fixture {
        Fixture::new(&Languages::new(None), Text::from(source))
    }

    fn edit(&mut self, change: Change) {
        let after = self.text.apply(&change);
        self.highlighter.edited(change.shape(), &self.text, &after);
        self.text = after;
    }

    fn frame(&self, lines: Range<usize>, wait: Duration) -> Vec<Styles> {
        let deadline = Instant::now() + wait;
        lines
            .map(|line| {
                self.highlighter.styles(
                    Line(line),
                    0..usize::MAX,
                    &self.theme,
                    &HighlightPatterns::default(),
                    deadline,
                )
            })
            .collect()
    }

    /// What the screen shows in the end, if it is drawn again only when woken.
    fn settled(&self, lines: Range<usize>, wait: Duration) -> Vec<Styles> {
        let mut frame = self.frame(lines.clone(), wait);
        loop {
            // The background thread holds the only other reference.
            while Arc::strong_count(&self.highlighter.shared) > 1 {
                std::thread::yield_now();
            }
            if self.woken.try_iter().count() == 0 {
                return frame;
            }
            frame = self.frame(lines.clone(), wait);
        }
    }

    fn checkpoints(&self) -> usize {
        self.highlighter.shared.schedule.lock().table.len()
    }
}

#[test]
fn after_any_edits_the_screen_settles_on_what_a_fresh_start_gives() {
    let languages = Languages::new(None);
    let mut random = fastrand::Rng::with_seed(5);
    let pieces = [
        "/*", "*/", "\"", "\n", "\n\n", "\r\n", "int a;\n", "// c", "1", "",
    ];
    let mut fixture = Fixture::new(
        &languages,
        Text::from("int a = 1; /* b */\n".repeat(300).as_str()),
    );
    for round in 0..120 {
        let (mut change, mut at) = (Change::default(), 0);
        let count = [1, 1, 3, 40][random.usize(..4)];
        for _ in 0..count {
            let start = (at + random.usize(..=fixture.text.len() / count)).min(fixture.text.len());
            at = (start + [0, 0, 1, 2, 30][random.usize(..5)]).min(fixture.text.len());
            change.replace(start..at, pieces[random.usize(..pieces.len())]);
        }
        fixture.edit(change);
        let top = random.usize(..fixture.text.line_count());
        let lines = top..top + 20;
        let wait = [Duration::ZERO, LONG_WAIT][random.usize(..2)];
        if random.bool() {
            fixture.frame(lines, wait);
        } else {
            let fresh = Fixture::new(&languages, fixture.text.clone());
            assert_eq!(
                fixture.settled(lines.clone(), wait),
                fresh.settled(lines, LONG_WAIT),
                "round {round}"
            );
        }
    }
}

#[test]
fn an_edit_is_tokenized_only_until_the_state_converges() {
    let mut fixture = Fixture::of(&"int a;\n".repeat(50));
    fixture.settled(0..50, LONG_WAIT);
    fixture.edit(Change::single(7..7, "/* */\n"));
    fixture.frame(0..3, LONG_WAIT);
    let table = &fixture.highlighter.shared.schedule.lock().table;
    assert!(table.first_break().is_none() && (0..51).all(|line| table.is_fresh(line)));
}

#[test]
fn a_distant_line_is_corrected_in_the_background() {
    let fixture = Fixture::of(&format!("/*\n{}", "int a;\n".repeat(5000)));
    fixture.settled(4990..5000, LONG_WAIT);
    assert!(
        !fixture
            .highlighter
            .is_code(fixture.text.line_start(Line(4995)))
    );
}

#[test]
fn a_huge_text_is_neither_read_whole_nor_remembered_by_the_line() {
    // The comment opens too far above to be caught up with, so the guess that the end is code stands.
    let fixture = Fixture::of(&format!(
        "/*{}",
        "int a; // and a good deal more\n".repeat(200_000)
    ));
    assert!(fixture.settled(199_990..200_000, LONG_WAIT)[0].len() > 1);
    assert!(fixture.checkpoints() < 200, "{}", fixture.checkpoints());
    (0..100).for_each(|page| drop(fixture.frame(page * 60..page * 60 + 60, LONG_WAIT)));
    assert!(fixture.checkpoints() < 3000, "{}", fixture.checkpoints());
}

#[test]
fn a_line_past_the_limit_is_plain_and_the_next_is_not() {
    let frame =
        Fixture::of(&format!("{}\nint a;", "int /* ".repeat(5000))).settled(0..2, LONG_WAIT);
    assert_eq!(frame[0], [(0..35_000, Style::default())]);
    assert_eq!(frame[1].len(), 2);
}

#[test]
fn the_scopes_and_the_rule_under_the_cursor_are_known() {
    let fixture = Fixture::of("a = \"b\";");
    fixture.settled(0..1, LONG_WAIT);
    let (scopes, rule) = fixture.highlighter.scopes_at(5).unwrap();
    assert_eq!(scopes, ["source.c", "string.quoted.double"]);
    assert!(
        rule.starts_with("c.toml:") && rule.contains("begin = "),
        "{rule}"
    );
    assert_eq!(
        [0, 5].map(|offset| fixture.highlighter.is_code(offset)),
        [true, false]
    );
}
