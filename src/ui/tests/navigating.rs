//! Symbols and definitions, previews, folders, recent files, the palette's order and the ways in for a newcomer.

use super::Session;
use crate::config::theme::Shade;
use crate::editor::Event;

const DEFINITIONS: &str = "# def target\ndef other():\n    target()\ndef target():\n    pass\n";

/// The buffer's name, and its cursor's line and character.
fn place(session: &Session) -> String {
    let document = session.document();
    let at = document.text().position_of(session.cursor_offset());
    format!("{}:{}:{}", document.name(), at.line.number(), at.character)
}

#[test]
fn a_symbol_is_picked_by_name_and_the_list_opens_where_the_cursor_is() {
    let mut session = Session::with(&[("a.py", DEFINITIONS)]);
    assert_eq!(place(session.keys("<f4>target<enter>")), "a.py:4:5");
    session.keys("<down><f4>").see("▸ target");
    assert_eq!(place(session.keys("<up><enter>")), "a.py:2:5");
    assert_eq!(place(session.keys("<alt+left>")), "a.py:5:5");
    Session::with(&[("a.txt", DEFINITIONS)])
        .keys("<f4>")
        .see("has no symbols");
}

#[test]
fn the_projects_symbols_include_those_that_are_not_saved_yet() {
    let mut session = Session::with(&[("a.py", ""), ("sub/b.rs", "\nfn far() {}\n")]);
    session.keys("def fresh<alt+t>").see("2/2 ");
    session.see("fresh").see("function, sub/b.rs:2");
    assert_eq!(place(session.keys("far<enter>")), "sub/b.rs:2:4");
}

#[test]
fn a_definition_is_looked_for_in_the_tags_then_the_buffer_then_the_project() {
    let tags = "!_TAG_FILE_SORTED\t1\t//\nf\tc.txt\t/^is f here$/;\"\tf\n";
    let stale_tags = "f\tc.txt\t/^gone$/\n";
    let others = [
        ("b.py", "\ndef f(): pass"),
        ("b.rs", "fn f() {}\nfn g() {}"),
        ("c.txt", "\nis f here\n"),
    ];
    for (text, tags, wanted) in [
        ("f()\ndef f(): pass", tags, "c.txt:2:4"),
        ("f()\ndef f(): pass", stale_tags, "a.py:2:5"),
        ("f()", "", "b.py:2:5"),
        ("g()", "", "b.rs:2:4"),
    ] {
        let files = [&[("a.py", text), ("tags", tags)], &others[..]].concat();
        assert_eq!(place(Session::with(&files).keys("<f12>")), wanted);
    }
}

#[test]
fn several_definitions_are_offered_and_none_is_said() {
    let files = [
        ("a.py", "x.f() + h\ndef f(): pass"),
        ("b.py", "def f(): pass"),
    ];
    let mut session = Session::with(&files);
    session.keys("<right><right><f12>").see("Definitions of f");
    assert_eq!(place(session.keys("<down><enter>")), "b.py:1:5");
    assert_eq!(place(session.keys("<f12>")), "a.py:2:5");
    session
        .keys("<ctrl+home><end><f12>")
        .see("no definition of h");
    session
        .keys("<left><left><f12>")
        .see("no name at the cursor");
}

#[test]
fn the_selected_file_or_symbol_is_previewed_where_there_is_room() {
    let far = format!("{}fn far() {{\n\tbody\x1b\n}}", "//\n".repeat(400_000));
    let files = [("a.txt", ""), ("b.rs", &far), ("c.bin", "\0")];
    let mut session = Session::with(&files);
    session.keys("<ctrl+o>b.rs");
    assert!(!session.screen().contains("//"));
    session.resize(100, 24).see(" 1 //");
    session.keys("<ctrl+a>c.bin").see("A binary file");
    session.keys("<esc><alt+t>far").see("400002     body^[");
    session.keys("<esc><ctrl+t>body").see("400001 fn far");
    assert_eq!(session.editor.workspace().documents().len(), 1);
}

#[test]
fn folders_are_browsed_down_and_up_whatever_git_ignores() {
    let files = [("a.txt", ""), (".ignore", "sub"), ("sub/deep/b.txt", "bee")];
    let mut session = Session::with(&files);
    session.keys("<alt+o><down><enter>").see("─ sub/ ");
    assert_eq!(session.keys("dee<enter>b.t<enter>").text(), "bee");
    session.keys("<alt+o><enter>").see("─ sub/ ");
    assert_eq!(
        session.keys("new.txt<enter>").document().name(),
        "sub/new.txt"
    );
    session
        .keys("<ctrl+o>./sub/deep<enter>")
        .see("─ sub/deep/ ");
}

#[test]
fn an_empty_start_shows_what_to_try_and_the_recent_files_that_still_exist() {
    let files = [("a.txt", "A"), ("b.txt", "B"), ("gone.txt", "")];
    let session = Session::with(&files).restart(&["gone.txt", "b.txt", "never-saved.txt"]);
    std::fs::remove_file(session.path("gone.txt")).unwrap();
    let mut session = session.restart(&[]);
    session.see("Replace, with a preview").see("a.txt");
    assert!(session.find("b.txt").y < session.find("a.txt").y);
    assert!(!session.screen().contains("gone") && !session.screen().contains("never"));
    assert_eq!(session.click("b.txt", 1).text(), "B");
    assert_eq!(session.keys("<alt+e><enter>").text(), "A");

    let mut session = session.restart(&[]);
    session.see("Open a file").keys("x<ctrl+z>");
    assert!(!session.screen().contains("Open a file"));
}

#[test]
fn the_palette_puts_recent_commands_first_and_names_before_help() {
    let mut session = Session::with(&[("a.txt", "")]);
    session.keys("<ctrl+p>toggle-whitespace<enter><ctrl+p>select-line-end<enter>");
    for (typed, first) in [
        ("", "select-line-end"),
        ("toggle", "toggle-whitespace"),
        ("select-line", "select-line"),
        ("tutorial", "tutor"),
        ("undo", "undo"),
    ] {
        session.keys("<ctrl+p>").keys(typed);
        assert!(session.screen().contains(&format!("▸ {first} ")), "{typed}");
        session.keys("<esc>");
    }
    // Many help texts have this word too.
    session.keys("<ctrl+p>buffer").see("switch-buffer");
    let screen = session.screen();
    let mut rows = screen.lines().skip_while(|row| !row.contains('▸')).take(3);
    assert!(rows.all(|row| row.contains("-buffer ")), "{screen}");
}

#[test]
fn help_opens_on_the_essentials_and_has_the_rest_below() {
    let mut session = Session::with(&[("a.txt", "")]);
    for (width, height) in [(80, 24), (160, 50)] {
        session.resize(width, height).keys("<f1>");
        let screen = session.screen();
        assert!(screen.contains("Type to search") && !screen.contains("save-as"));
        session.keys("<pagedown>").see("save-as");
        session
            .keys("fold-all")
            .see("Fold everything")
            .keys("<esc>");
    }
}

#[test]
fn the_theme_follows_the_terminals_background_unless_one_was_chosen() {
    let background = |session: &mut Session, shade| {
        session.editor.handle(Event::Background(shade));
        Shade::of(session.editor.setup().theme().ui("text").bg.unwrap())
    };
    let mut session = Session::with(&[("a.txt", "")]);
    assert_eq!(background(&mut session, Shade::Light), Shade::Light);
    session.keys("<:reload-settings>");
    assert_eq!(background(&mut session, Shade::Light), Shade::Light);
    assert_eq!(background(&mut session, Shade::Dark), Shade::Dark);
    session.keys("<:choose-theme>dark<enter>");
    assert_eq!(background(&mut session, Shade::Light), Shade::Dark);

    let mut session = Session::with(&[("a.txt", ""), ("config/config.toml", "theme = 'dark'")]);
    assert_eq!(background(&mut session, Shade::Light), Shade::Dark);
}
