//! Stepping, marking and replacing one at a time, against replace-all. The index's checkpoints are a
//! few bytes apart in tests, so these texts cross many.

use std::sync::mpsc::Receiver;

use super::*;
use crate::editor::document::Document;
use crate::editor::task::test_waker;
use crate::editor::view::Area;
use crate::search::StoredSearch;
use crate::text::{Primary, Progress, Selection};

const PATTERNS: [&str; 14] = [
    r#""[^"]*""#,
    r#""[^"\n]*""#,
    "aa",
    "a*",
    "a|a\\s+b",
    "^",
    "$",
    r"\b",
    r"(?<=a)a",
    r"a\Kb",
    r"\Ga|b",
    r#""[^"]*"(*SKIP)(*FAIL)|a"#,
    r"(?s)b.{3}",
    r"é\n*",
];

struct Fixture {
    search: Search,
    workspace: Workspace,
    setup: Setup,
    wakes: Receiver<()>,
}

impl Fixture {
    /// The replace dialog on a text, with these selections.
    fn new(text: &str, selections: &[Range<usize>], pattern: &str) -> Fixture {
        let (waker, wakes) = test_waker();
        let setup = Setup::built_in();
        let mut workspace = Workspace::new(Document::holding(text));
        let selections = selections.iter().cloned().map(Selection::from).collect();
        workspace.select(
            Selections::new(selections, Primary::Last, workspace.document().text()),
            Reveal::Stay,
        );
        let mut search = Search::new(&setup, &waker);
        search.open(SearchMode::Replace, &mut workspace);
        let query = crate::search::Query {
            pattern: pattern.to_owned(),
            ..Default::default()
        };
        search.form_mut().fill(&StoredSearch {
            query,
            template: Some("<$0>".to_owned()),
        });
        let mut fixture = Fixture {
            search,
            workspace,
            setup,
            wakes,
        };
        fixture.settle();
        fixture
    }

    fn random(random: &mut fastrand::Rng, pattern: &str) -> Fixture {
        let pieces = ["a", "a", "b", "\"", " ", "é", "\n", "        "];
        let text: String = (0..random.usize(1..50))
            .filter_map(|_| random.choice(pieces))
            .collect();
        let mut offsets: Vec<usize> = (0..6)
            .map(|_| text.floor_char_boundary(random.usize(..=text.len())))
            .collect();
        let cursor = offsets[0]..offsets[0];
        offsets.sort_unstable();
        let several: Vec<_> = offsets.chunks(2).map(|ends| ends[0]..ends[1]).collect();
        Fixture::new(
            &text,
            if random.bool() {
                std::slice::from_ref(&cursor)
            } else {
                &several
            },
            pattern,
        )
    }

    fn settle(&mut self) {
        loop {
            self.search
                .update(&mut self.workspace, &self.setup)
                .unwrap();
            self.workspace.fit(0, Area::sized(20, 3), 0);
            self.search.mark_visible(&self.workspace);
            if !self.search.is_working() {
                return;
            }
            self.wakes.recv().unwrap();
        }
    }

    fn replace_all(&mut self) -> (Vec<Range<usize>>, String) {
        let finder = self.search.finder(&self.workspace).unwrap().unwrap();
        let subject = self.workspace.document().subject();
        let replaced = finder
            .replace(
                &subject,
                &self.search.regions(&self.workspace),
                &Progress::default(),
            )
            .unwrap();
        (
            replaced.change.edits().map(|(edit, _)| edit.old).collect(),
            subject.text.apply(&replaced.change).to_string(),
        )
    }

    fn current(&self) -> Option<Range<usize>> {
        Some(self.search.tracker()?.current()?.range.clone())
    }

    fn text(&self) -> String {
        self.workspace.document().text().to_string()
    }
}

fn for_random_searches(check: impl Fn(Fixture, &str)) {
    let mut random = fastrand::Rng::with_seed(1);
    for pattern in PATTERNS {
        for _ in 0..25 {
            let fixture = Fixture::random(&mut random, pattern);
            let case = format!(
                "{pattern} in {:?}, limited to {:?}",
                fixture.text(),
                fixture.search.limits()
            );
            check(fixture, &case);
        }
    }
}

#[test]
fn stepping_either_way_from_anywhere_visits_the_matches_of_replace_all() {
    for direction in [Direction::Forward, Direction::Backward] {
        for_random_searches(|mut fixture, case| {
            let (expected, _) = fixture.replace_all();
            let Some(first) = fixture.current() else {
                return assert!(expected.is_empty(), "{case}");
            };
            let mut index = expected
                .iter()
                .position(|found| *found == first)
                .expect(case);
            for _ in 0..=expected.len() {
                fixture.search.step(direction, &mut fixture.workspace);
                fixture.settle();
                index = direction.step_around(index, expected.len());
                let tally = fixture.search.tracker().unwrap().tally().unwrap();
                assert_eq!(
                    (fixture.current().as_ref(), tally.before, tally.total),
                    (Some(&expected[index]), index, expected.len()),
                    "{case}"
                );
            }
        });
    }
}

#[test]
fn the_marks_are_the_matches_of_replace_all_that_are_on_screen() {
    for_random_searches(|mut fixture, case| {
        let (mut expected, _) = fixture.replace_all();
        let rows = fixture
            .workspace
            .view()
            .visible_rows(fixture.workspace.document());
        let is_on_screen = |found: &Range<usize>| {
            rows.iter()
                .any(|row| found.start <= row.range.end && row.range.start <= found.end)
        };
        expected.retain(|found| is_on_screen(found) || Some(found) == fixture.current().as_ref());
        let marks: Vec<_> = fixture
            .search
            .tracker()
            .unwrap()
            .marks()
            .iter()
            .map(|mark| mark.range.clone())
            .collect();
        assert_eq!(marks, expected, "{case}");
    });
}

#[test]
fn replacing_each_in_turn_gives_what_replace_all_gives() {
    for_random_searches(|mut fixture, case| {
        let (_, expected) = fixture.replace_all();
        while fixture.current().is_some() {
            fixture
                .search
                .replace_current(&mut fixture.workspace)
                .unwrap();
            fixture.settle();
        }
        assert_eq!(fixture.text(), expected, "{case}");
    });
}

#[test]
fn several_selections_limit_the_search_to_all_of_them() {
    let mut fixture = Fixture::new("ab ab ab", &[0..1, 6..8], "[ab]");
    assert_eq!(fixture.replace_all().1, "<a>b ab <a><b>");
}

#[test]
fn several_cursors_with_nothing_selected_do_not() {
    let mut fixture = Fixture::new("a a", &[0..0, 1..1], "a");
    assert_eq!(fixture.replace_all().1, "<a> <a>");
}
