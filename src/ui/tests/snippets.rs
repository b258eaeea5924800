//! Snippets in the editor: pickers, several cursors and the clipboard.

use super::*;

#[test]
fn a_stop_with_choices_opens_a_picker_and_its_mirrors_follow() {
    let language =
        "files = 'toy$'\nsnippets = [{ trigger = 'v', body = '${1|let,const|} ${2|a\\,b,c|} $1' }]";
    let cases = [
        ("v<tab><enter>", "let| a,b let"),
        ("v<tab>con<enter><tab><down><enter><tab>", "const c const|"),
        ("v<tab><esc>var", "var| a,b var"),
    ];
    for (keys, wanted) in cases {
        let mut session = Session::with(&[("a.toy", ""), ("config/languages/toy.toml", language)]);
        assert_eq!(session.keys(keys).marked(), wanted, "{keys}");
    }
}

fn with_snippets(file: &str, text: &str, snippets: &str) -> Session {
    let language = format!("snippets = [{snippets}]");
    Session::with(&[(file, text), ("config/languages/any.toml", &language)])
}

#[test]
fn snippets_that_share_a_trigger_are_offered_in_a_picker() {
    let snippets = "{ trigger = 'v', description = 'first', body = 'one' }, \
                    { trigger = 'v', description = 'second', body = 'two' }";
    let mut session = with_snippets("a.txt", "", snippets);
    assert_eq!(session.keys("v<tab>sec<enter>").marked(), "two|");
}

#[test]
fn every_cursor_visits_every_stop_and_has_its_own_mirrors() {
    let snippets = "{ trigger = 'v', body = '${1:a}$1(${2:b})' }";
    let mut session = with_snippets("a.rs", "\n\n", snippets);
    session.keys("<:add-cursor-below>v<tab>xy<tab>z");
    assert_eq!(session.marked(), "xyxy(z|)\nxyxy(z|)\n");
}

#[test]
fn the_clipboard_variable_reads_the_systems_clipboard() {
    let mut session = with_snippets("a.txt", "", "{ trigger = 'v', body = '[$CLIPBOARD]' }");
    session
        .editor
        .connect_clipboard(Some(std::sync::Arc::new(|| Some("outside".to_owned()))));
    assert_eq!(session.keys("v<tab>").marked(), "[outside]|");
}
