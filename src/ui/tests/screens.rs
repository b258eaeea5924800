//! What the main screens look like. Review a change to them with `cargo insta review`.

use insta::assert_snapshot;

use super::Session;

const SOURCE: &str =
    "def greet(user_name):\n\t# say hello\n\tprint(\"héllo 漢字\", user_name)\n\nretry_count = 3\n";

fn session() -> Session {
    let mut session = Session::with(&[
        ("greet.py", SOURCE),
        ("docs/notes.md", "the user_name field\n"),
    ]);
    session.see("▾");
    session
}

#[test]
fn the_main_screens_at_80x24_and_40x10() {
    for (name, script, shows) in [
        ("editing", "", "greet"),
        ("find", r"<ctrl+f>\w+_\w+", "1 of 3"),
        ("error", "<ctrl+f>user(", "↓"),
        ("hint", r"<ctrl+r>\w+_\w+<tab>(&)", "rewrites"),
        ("replace", r"<ctrl+r>_(\w)<tab>\u$1", "_cC"),
        ("explain", r"<ctrl+r><f2>_(?<first>\w)<tab>\u$1", "1 of 3"),
        (
            "project",
            "<ctrl+t>user_name<tab>login<enter>",
            "3 matches in 2 files",
        ),
        ("debugger", r"<ctrl+f>\w+_n<f12>", "Attempt"),
        ("cheat_sheet", "<ctrl+f><f1>", "pcre patterns"),
        ("palette", "<ctrl+p>fold", "toggle-fold"),
        ("help", "<f1>", "Essentials"),
        ("split", r"<ctrl+\><ctrl+o>notes<enter>", "field"),
        ("question", "x<ctrl+q>", "Cancel"),
    ] {
        let mut session = session();
        let large = session.keys(script).see(shows).screen();
        assert_snapshot!(
            name,
            format!("{large}\n\n{}", session.resize(40, 10).settle().screen())
        );
    }
}

#[test]
fn control_characters_and_invalid_bytes_are_drawn_as_text() {
    let session = Session::with(&[("a.txt", "")]);
    std::fs::write(
        session.path("e\x1b[2J.txt"),
        b"caf\xC3\xA9 na\xC3\xAFve \xC3\xBCber\0\x1b[2J\xFF\xE2\x80\xAE\r!\n",
    )
    .unwrap();
    session
        .restart(&["e\x1b[2J.txt"])
        .see("über^@^[[2J<FF><U+202E>^M!")
        .see("e^[[2J.txt");
}

#[test]
fn whitespace_is_shown_on_request() {
    Session::on("a.txt", "|a b\tc")
        .keys("<:toggle-whitespace>")
        .see("a·b→c");
}

#[test]
fn help_is_searchable_and_follows_the_keymap_and_the_flavor() {
    let settings = "flavor = 'nedit'\n[keys.editor]\nf12 = 'sort-lines'\n";
    let mut session = Session::with(&[("a.txt", ""), ("config/config.toml", settings)]);
    assert!(
        !session
            .keys("<f1>sort")
            .see("F12")
            .screen()
            .contains("Ctrl+Z")
    );
    session.keys("<ctrl+a>nedit").see("(?n");
    session
        .keys("<ctrl+a>be cancelled")
        .see("A search takes time");
}

#[test]
fn the_tutor_names_real_keys_and_its_exercises_work() {
    let mut session = Session::on("a.txt", "|");
    assert!(!session.keys("<:tutor>").see("Ctrl+Z").text().contains('⟨'));
    session.keys(r"<ctrl+r>(\w+); (\w+)<tab>$2 $1<alt+a><ctrl+r>_([a-z])<tab>\u$1<alt+a>");
    session.keys(r"<ctrl+r>#(\d+)<tab>#$calc($index * 10)<alt+a>");
    session.keys("<ctrl+r>red<tab>ripe<alt+i>where the<enter>fruit<enter><alt+a>");
    session.keys(
        "<ctrl+r><alt+i>anywhere<enter><esc><ctrl+f>TODO:<alt+e><ctrl+end><left>!<ctrl+s><ctrl+w>",
    );
    let text = session
        .keys(r"<ctrl+r>\bgoose(s)?!<tab>(?1:geese:goose).<alt+a>")
        .text();
    assert!(
        [
            "Ada Lovelace",
            "lastLoginTime",
            "three geese.",
            "#10, step #20",
            "ripe apple\n    car: red",
            "call Ada!"
        ]
        .iter()
        .all(|done| text.contains(done)),
        "{text}"
    );
}

#[test]
fn the_tutor_can_be_read_on_a_narrow_screen() {
    assert!(
        !Session::on("a.txt", "|")
            .resize(40, 60)
            .keys("<:tutor>")
            .screen()
            .contains('›')
    );
}

#[test]
fn no_screen_is_too_small() {
    for script in [
        "",
        r"<ctrl+r><f2>(\w)(<tab>x",
        "<ctrl+t>user<enter>",
        "<ctrl+p>",
        "<ctrl+o>",
        "<f1>",
        r"<ctrl+f>(?<=f )\w+_?\(<f12>",
        "x<ctrl+q>",
        r"<ctrl+\><:split-down><ctrl+n><alt+z><ctrl+g>",
    ] {
        let mut session = session();
        session.keys(script);
        for (width, height) in (1..14).flat_map(|width| (1..10).map(move |height| (width, height)))
        {
            session.resize(width, height).draw();
            assert!(
                session
                    .cursor
                    .is_none_or(|at| at.x < width && at.y < height),
                "{script} at {width}x{height}"
            );
        }
    }
}

#[test]
fn a_pop_up_leaves_the_keyboard_with_the_buffer() {
    let mut session = Session::on("a.rs", "// no|te");
    session.keys("<:show-scopes>").see("comment.line");
    assert_eq!(session.keys("!").text(), "// no!te");
    assert!(!session.screen().contains("comment.line"));
}
