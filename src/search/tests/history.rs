//! Recent and saved searches.

use lariat_engine::Flavor;

use super::*;

fn entry(pattern: &str) -> StoredSearch {
    StoredSearch {
        query: query(pattern),
        template: None,
    }
}

#[test]
fn histories_of_several_processes_merge() {
    let tree = Tree::of(&[]);
    let [mut first, mut second] = [(); 2].map(|()| SearchHistory::load(Some(&tree.state)));
    first.push(entry("a"));
    second.push(entry("b"));
    first.push(entry("c"));
    second.push(entry("a"));
    second.push(entry(&"x".repeat(20_000)));
    assert_eq!(
        SearchHistory::load(Some(&tree.state)).entries(),
        ["a", "c", "b"].map(entry)
    );
}

#[test]
fn a_history_stays_bounded_even_without_a_state_folder() {
    let mut homeless = SearchHistory::load(None);
    (0..300).for_each(|number| homeless.push(entry(&number.to_string())));
    assert_eq!(
        (homeless.entries().len(), &homeless.entries()[0]),
        (200, &entry("299"))
    );
}

#[test]
fn the_first_version_of_each_list_still_opens() {
    let tree = Tree::of(&[
        (
            "history.json",
            include_str!("../../../tests/fixtures/history-1.json"),
        ),
        (
            "searches.json",
            include_str!("../../../tests/fixtures/searches-1.json"),
        ),
    ]);
    let history = SearchHistory::load(Some(&tree.root));
    let query = Query {
        flavor: Flavor::NEdit,
        ignore_case: true,
        only_in: vec!["comment".into()],
        ..query("<colour>")
    };
    let expected = StoredSearch {
        query,
        template: Some("color".into()),
    };
    assert_eq!(history.entries(), std::slice::from_ref(&expected));
    history.save_as("other", entry("x")).unwrap();
    assert_eq!(
        history.saved().unwrap(),
        [("other".into(), entry("x")), ("spelling".into(), expected)].into()
    );
}

#[test]
fn saved_searches_of_a_later_version_are_not_written_over() {
    let later = r#"{"version": 2, "searches": 7}"#;
    let tree = Tree::of(&[("searches.json", later)]);
    let history = SearchHistory::load(Some(&tree.root));
    assert!(
        history
            .save_as("other", entry("y"))
            .unwrap_err()
            .to_string()
            .contains("newer version")
    );
    assert_eq!(tree.read("searches.json"), later);
}

#[test]
fn a_saved_search_keeps_its_choices_and_its_pairs() {
    let stored = include_str!("../../../tests/fixtures/searches-1-choices.json");
    let tree = Tree::of(&[("searches.json", stored)]);
    let history = SearchHistory::load(Some(&tree.root));
    let search = history.saved().unwrap().remove("chosen").unwrap();
    assert_eq!(search.query.pairs[0].template, "c");
    history.save_as("chosen", search).unwrap();
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&tree.read("searches.json")), json(stored));
}
