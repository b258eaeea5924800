//! Computing, choosing and combining in the editor, and results that can be edited.

use super::{Session, check};

#[test]
fn lines_are_arranged() {
    check(
        "a.txt",
        &[
            ("|a10\na9\n", "<:sort-lines-naturally>", "|a9\na10\n"),
            ("|x10\ny9\n", "<:sort-lines-numerically>", "|y9\nx10\n"),
            ("|B\na\n", "<:sort-lines-ignoring-case>", "|a\nB\n"),
            (
                "|1,1\n0,2\n",
                r"<:sort-lines-by>,(\d)<enter>num desc<enter>",
                "|0,2\n1,1\n",
            ),
            ("|a\nb\na", "<:unique-lines>", "|a\nb"),
            ("|a1\nb1\n", r"<:unique-lines-by>\d<enter>", "|a1\n"),
            ("‹a\nb\n|c", "<:reverse-lines>", "‹b\na\n|c"),
            ("|a=1\nbb=2", "<:align>=<enter>", "|a =1\nbb=2"),
        ],
    );
}

#[test]
fn selections_are_narrowed_and_numbered() {
    check(
        "a.txt",
        &[
            (
                "1 ‹2 a 3|",
                r"<:select-in-selections>\d<enter>",
                "1 ‹2| a ‹3|",
            ),
            ("‹a, b,c|", "<:split-selections>, ?<enter>", "‹a|, ‹b|,‹c|"),
            ("‹a1| ‹b|", r"<:keep-selections>\d<enter>", "‹a1| b"),
            ("‹a1| ‹b|", r"<:drop-selections>\d<enter>", "a1 ‹b|"),
            ("‹a|", "<:keep-selections>x<enter>", "‹a|"),
            ("‹a| |", "<:insert-numbers><enter>", "1| 2|"),
            ("| | |", "<:insert-numbers>08 2<enter>", "08| 10| 12|"),
        ],
    );
}

#[test]
fn the_dialog_computes_chooses_and_combines() {
    for (text, script, expected) in [
        (
            "9 9 9",
            r"\d<tab>$calc($0 + $index)<enter><ctrl+n><enter>",
            "10 9 12",
        ),
        (
            "9 9 9 9",
            r"\d<tab>$calc($0 + $index)<ctrl+n><enter><ctrl+n><alt+a>",
            "10 11 12 13",
        ),
        ("x", "x<tab>$path<alt+a>", "a.txt"),
        (
            "a\nab",
            "a<tab>X<alt+i>where the<enter>b<enter><alt+a>",
            "a\nXb",
        ),
        (
            "a a\na a",
            "a<tab>X<:toggle-lines><:match-nth>last<enter><enter><enter>",
            "a X\na X",
        ),
        (
            "a a",
            "a<tab>X<:match-nth>1<enter><alt+i>anywhere<enter><alt+a>",
            "X X",
        ),
        (
            "(a) a",
            r"a<tab>X<:match-within>\(.*\)<enter><alt+a>",
            "(X) a",
        ),
        ("ab", "a<tab>b<:add-pair>b<enter>a<enter><alt+a>", "ba"),
        ("ab", "<:load-pairs>m.csv<enter><alt+a>", "12"),
        (
            "aB A_B",
            "a_b<tab>c_d<:toggle-preserve-naming><alt+a>",
            "cD C_D",
        ),
        ("a", "a<tab>aa<alt+a><ctrl+f>x<esc><:replace-again>", "aaaa"),
    ] {
        let mut session = Session::with(&[("a.txt", text), ("m.csv", "a,1\nb,2")]);
        assert_eq!(
            session.keys("<ctrl+r>").keys(script).text(),
            expected,
            "{script}"
        );
    }
}

#[test]
fn the_form_shows_its_choices_and_their_mistakes() {
    let mut session = Session::on("a.txt", "|a");
    session
        .keys("<ctrl+r>a<:match-unless>b<enter><:match-nth>2-<enter>")
        .see("nth 2- · unless b");
    session
        .keys("<:match-unless>(<enter>")
        .see("bad pattern for unless");
}

#[test]
fn a_failed_calculation_is_shown_and_changes_nothing() {
    let mut session = Session::with(&[("a.txt", "1\nx\n"), ("b.txt", "2")]);
    session
        .keys(r"<ctrl+r>\w<tab>$calc($0 + 1)<ctrl+n>")
        .see("line 2: $calc");
    session.keys("<alt+a>").see("Nothing replaced: line 2");
    session
        .keys("<ctrl+t><ctrl+a>.<alt+a>")
        .see("Nothing replaced: a.txt:2");
    assert_eq!(session.text() + &session.on_disk("b.txt"), "1\nx\n2");
}

#[test]
fn matching_lines_are_copied_to_a_new_buffer() {
    let mut session = Session::on("a.txt", "|a a\r\nb\r\nca");
    assert_eq!(
        session.keys("<ctrl+f>a<:copy-matching-lines>").text(),
        "a a\nca\n"
    );
}

fn project() -> Session {
    Session::with(&[
        ("open", "cat 0\n"),
        ("cat", "x\r\ncat 1\ny\r\ncat 2"),
        ("z", "cat 1\nw\n"),
    ])
}

fn on_disk(session: &Session) -> [String; 3] {
    ["cat", "open", "z"].map(|name| session.on_disk(name))
}

#[test]
fn edited_results_reach_files_and_buffers_as_one_step() {
    let mut session = project();
    let before = on_disk(&session);
    assert_eq!(
        session.keys("<ctrl+t>cat<alt+e>").text(),
        "cat 1\ncat 2\ncat 0\ncat 1\n"
    );
    session.see("cat:4  cat 2").see("z:1  cat 1");
    session
        .keys(r"<ctrl+r>cat<tab>a\nb<alt+a><ctrl+s>")
        .see("Changed 3 files");
    assert!(!session.document().is_modified());
    session.keys("<:save-all>");
    assert_eq!(
        on_disk(&session),
        ["x\r\na\r\nb 1\ny\r\na\r\nb 2", "a\nb 0\n", "a\nb 1\nw\n"]
    );
    session.keys("<:undo-project-replace><:save-all>");
    assert_eq!(on_disk(&session), before);
}

#[test]
fn results_can_be_saved_again_and_again() {
    let mut session = project();
    session.keys("<ctrl+t>1<alt+e><ctrl+k><ctrl+s>");
    assert_eq!(session.on_disk("cat"), "x\r\ny\r\ncat 2");
    session.keys("<ctrl+z><ctrl+end>new<ctrl+s>");
    assert_eq!(
        on_disk(&session),
        ["x\r\ncat 1\r\ny\r\ncat 2", "cat 0\n", "cat 1\nnew\nw\n"]
    );
}

#[test]
fn undo_puts_each_line_back_with_its_own_file() {
    let mut session = project();
    session.keys("<ctrl+t>1<alt+e><ctrl+a><delete><ctrl+z><ctrl+home><down><ctrl+k><ctrl+s>");
    assert_eq!(
        on_disk(&session),
        ["x\r\ncat 1\ny\r\ncat 2", "cat 0\n", "w\n"]
    );
}

#[test]
fn an_edit_that_mixes_places_is_not_saved() {
    let mut session = project();
    let before = on_disk(&session);
    session
        .keys("<ctrl+t>1<alt+e><end><delete><ctrl+s>")
        .see("line 1 joins lines");
    session.keys("<ctrl+a>x<ctrl+s>").see("several places");
    assert_eq!(on_disk(&session), before);
}

#[test]
#[cfg(unix)]
fn results_can_go_through_a_filter() {
    let mut session = project();
    session.keys("<ctrl+t>1<alt+e><:filter>tr a-z A-Z<enter><ctrl+s>");
    assert_eq!(
        on_disk(&session),
        ["x\r\nCAT 1\ny\r\ncat 2", "cat 0\n", "CAT 1\nw\n"]
    );
}

#[test]
fn a_file_that_has_changed_meanwhile_is_left_alone_and_listed() {
    let mut session = project();
    session.keys("<ctrl+t>1<alt+e><ctrl+r><tab>!<alt+a>");
    std::fs::write(session.path("z"), "cat 1\ntheirs\n").unwrap();
    session.keys("<:save-all>").see("z: it has changed");
    assert_eq!(
        on_disk(&session),
        ["x\r\ncat !\ny\r\ncat 2", "cat 0\n", "cat 1\ntheirs\n"]
    );
    assert!(session.document().is_modified());
}

#[test]
fn the_results_of_an_unnamed_buffer_get_context_and_go_back_to_it() {
    let mut session = project();
    session.keys("<ctrl+n>a<enter>b<enter>c<enter>d<ctrl+f>c<alt+e>");
    assert_eq!(session.keys("<:more-context>").marked(), "b\n|c\nd\n");
    session.keys("<up>X<:less-context>").see("Save or undo");
    assert_eq!(session.keys("<ctrl+s><ctrl+w>").text(), "a\nXb\nc\nd");
}

#[test]
fn too_many_places_are_refused() {
    let mut session = Session::with(&[("a", &"a\nb\n".repeat(51))]);
    session.keys("<ctrl+f>a<alt+e>").see("limit of 50 places");
}

#[test]
fn the_list_shows_context_and_keeps_its_ticks() {
    let mut session = project();
    session
        .keys("<ctrl+t>cat<tab>dog<enter><down> +")
        .see("3  y")
        .see("2  w")
        .see("3 ticked");
    assert_eq!(
        session.keys("<alt+a>y").on_disk("cat"),
        "x\r\ncat 1\ny\r\ndog 2"
    );
}

#[test]
fn one_key_goes_through_the_results_of_all_files() {
    let mut session = project();
    assert_eq!(
        session.keys("<ctrl+t>1<:next-result>").document().name(),
        "cat"
    );
    assert_eq!(session.keys("<alt+g>").marked(), "cat ‹1|\nw\n");
    session.keys("<alt+g>").see("No more results");
    assert_eq!(session.keys("<alt+shift+g>").document().name(), "cat");
}

const SORT: (&str, &str) = (
    ".r.toml",
    "step = [{ do = 'sort-lines', descending = true }]",
);

#[test]
fn a_recipe_is_shown_before_it_is_applied() {
    let mut session = Session::with(&[("a", "1\n2\n3\n"), SORT]);
    session.keys("<:run-recipe>.r.toml<enter>").see("+++ a");
    assert_eq!(session.keys("<ctrl+w>").text(), "1\n2\n3\n");
    session.keys("<shift+down><shift+down><:run-recipe><enter>");
    assert_eq!(session.keys("<ctrl+s>").text(), "2\n1\n3\n");
    assert_eq!(session.keys("<ctrl+z>").text(), "1\n2\n3\n");
}

#[test]
fn a_recipe_changes_the_project_as_one_step() {
    let mut session = Session::with(&[("a", "1\n2\n"), ("b", "3\n4\n"), SORT]);
    session
        .keys("<:run-recipe-on-project>.r.toml<enter>")
        .see("+++ b");
    assert_eq!(
        session.keys("<ctrl+s>").text() + &session.on_disk("b"),
        "2\n1\n4\n3\n"
    );
    assert_eq!(
        session.keys("<:undo-project-replace>").text() + &session.on_disk("b"),
        "1\n2\n3\n4\n"
    );
}

#[test]
fn a_search_is_added_to_a_recipe_of_any_layout() {
    for recipe in [
        "",
        SORT.1,
        "step = []",
        "[[step]]\ndo = 'unique'\n[[test]]\ninput = ''\noutput = ''",
    ] {
        let mut session = Session::with(&[("a", "a'a\n"), ("r.toml", recipe)]);
        session.keys(r"<ctrl+r>\w<tab>'\t<:match-nth>last<enter><:add-to-recipe>r.toml<enter>");
        assert!(
            session
                .on_disk("r.toml")
                .starts_with(recipe.trim_end_matches(']'))
        );
        assert_eq!(
            session.keys("<:run-recipe><enter><ctrl+s>").text(),
            "a''\t\n",
            "{recipe}"
        );
    }
}
