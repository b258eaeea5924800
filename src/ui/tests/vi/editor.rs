//! How the vi keymap meets the rest of the editor: the screen, files, settings and other commands.

use std::collections::HashSet;

use super::super::{keep_generated, random_input};
use super::oracle::game;
use super::{SETTINGS, Session, inputs_of};
use crate::config::{Binding, spell};
use crate::editor::{Exit, Input, Request};

fn has_quit(session: &mut Session) -> bool {
    let requests = session.settle().editor.take_requests();
    requests.contains(&Request::Quit(Exit::Clean))
}

fn after(text: &str, keys: &str) -> String {
    Session::in_vi("a.txt", text).vi(keys).text()
}

#[test]
fn the_status_line_shows_the_mode_and_what_has_been_typed() {
    let mut session = Session::in_vi("a.txt", "one\n");
    assert_eq!(session.editor.message().map(|message| &message.text), None);
    for (keys, shown) in [
        ("", " NORMAL "),
        ("\"a2d", "\"a2d"),
        ("<Esc>i", " INSERT "),
        ("<Esc>R", " REPLACE "),
        ("<Esc>V", " V-LINE "),
        ("<C-v>", " V-BLOCK "),
        ("<Esc>qz", "recording @z"),
    ] {
        session.vi(keys).see(shown);
    }
}

#[test]
fn a_pause_after_a_prefix_shows_what_can_follow() {
    let mut session = Session::in_vi("a.txt", "one\n");
    session.vi("di").see("w inner word");
    assert!(!session.vi("w").settle().screen().contains("inner word"));
}

#[test]
fn the_visual_area_is_drawn_as_a_selection() {
    let mut session = Session::in_vi("a.txt", "abc\ndef\nghi\n");
    session.vi("l<C-v>j").settle();
    assert_ne!(session.cell("bc").bg, session.cell("abc").bg);
    assert_ne!(session.cell("ef").bg, session.cell("def").bg);
}

#[test]
fn alt_with_a_key_is_esc_and_that_key() {
    assert_eq!(after("a\nb\n", "ix<A-j>x"), "xa\n\n");
    assert_eq!(after("a\n", "Ab<A-shift+o>c<Esc>"), "c\nab\n");
    assert_eq!(after("ab\n", "/b<A-x>"), "b\n");
}

#[test]
fn line_endings_and_a_missing_last_break_are_kept() {
    for (text, keys, expected) in [
        ("a\r\nb\r\n", "yypoc<Esc>kJ", "a\r\na c\r\nb\r\n"),
        ("a\r\nb\r\n", "$x:%s/b/&\\r&/<Enter>", "\r\nb\r\nb\r\n"),
        ("a\nb", "ddp", "b\na"),
        ("a\nb", "Gdd", "a"),
        ("a\nb", "Gyyp:t0<Enter>", "b\na\nb\nb"),
        ("a", "oc<Esc>", "a\nc\n"),
        ("a\nb", "Gx", "a\n\n"),
        ("", "ia<Esc>", "a\n"),
        ("", "i<Esc>", ""),
    ] {
        assert_eq!(after(text, keys), expected, "{text:?} {keys}");
    }
}

#[test]
fn a_substitution_is_shown_while_it_is_typed() {
    let mut session = Session::in_vi("a.txt", "cat cat\ncat\n");
    session
        .vi(":%s/cat/dog")
        .see("catdog cat\n")
        .vi("/g")
        .see("catdog catdog");
    assert_eq!(session.vi("<Esc>").settle().text(), "cat cat\ncat\n");
    assert!(!session.screen().contains("dog"));
    session.vi(":%s/cat/dog/gc").see("Enter OK");
    session
        .vi("<Enter>n")
        .see("cat catdog\n")
        .see("Enter Choose");
    assert!(!session.settle().screen().contains(" of "));
    assert_eq!(session.vi("yyu").text(), "cat cat\ncat\n");
}

#[test]
fn the_search_line_is_the_find_bar_in_the_vim_flavor_unless_another_is_set() {
    let mut session = Session::in_vi("a.txt", "a+ aa\n");
    session.vi("/a\\+").see("vim").see("2 of 2");
    let settings = format!("{SETTINGS}flavor = 'pcre'\n");
    let mut session =
        Session::with(&[("a.txt", "b aa ab aa\n"), ("config/config.toml", &settings)]);
    assert_eq!(
        session.vi("/a+<Enter>*:s/(a)b/$1/<Enter>n").text(),
        "b aa a aa\n"
    );
}

#[test]
fn files_are_written_and_left_as_in_vim() {
    let mut session = Session::in_vi("a.txt", "one\ntwo\n");
    assert!(!has_quit(
        session
            .vi("x:q<Enter>")
            .see("a.txt has unsaved changes; add !")
    ));
    session.vi(":2w b.txt<Enter>").see("Wrote 1 line");
    assert_eq!(session.on_disk("b.txt"), "two\n");
    session.vi(":w b.txt<Enter>").see("b.txt exists");
    assert_eq!(
        session.vi(":e!<Enter>:r b.txt<Enter>").settle().text(),
        "one\ntwo\ntwo\n"
    );
    assert_eq!(
        session.vi(":e b.txt<Enter>x<C-^>:b b<Enter>").text(),
        "wo\n"
    );
    assert!(!has_quit(session.vi(":vs<Enter>:q<Enter>:qa<Enter>")));
    assert!(has_quit(session.vi(":wa<Enter>ZZ")));
    assert_eq!(
        [session.on_disk("a.txt"), session.on_disk("b.txt")],
        ["one\ntwo\ntwo\n", "wo\n"]
    );
    let mut session = Session::in_vi("a.txt", "one\n");
    assert!(has_quit(session.vi("x:q!<Enter>")));
    assert_eq!(session.on_disk("a.txt"), "one\n");
}

#[test]
fn a_bracket_is_looked_for_at_the_very_end_of_a_text() {
    for text in ["", "a\n  ", "#", "#éééé\n"] {
        assert_eq!(after(text, "Gd%"), text);
    }
}

#[test]
fn a_backward_range_is_asked_about_only_if_it_is_typed() {
    let mut session = Session::in_vi("a.txt", "a\nb\nc\n");
    session.vi(":2,1d<Enter>").see("Swap its ends?");
    assert_eq!(session.vi("<Enter>").text(), "a\nb\nc\n");
    session.vi(":g/a/2,1d<Enter>").see("ends before it starts");
    assert!(!session.screen().contains("Swap"));
}

#[test]
fn reading_a_file_says_if_its_encoding_is_a_guess() {
    let mut session = Session::in_vi("a.txt", "one\n");
    std::fs::write(session.path("plain.txt"), "café\n").unwrap();
    std::fs::write(session.path("legacy.txt"), b"caf\xE9\n").unwrap();
    session.vi(":r plain.txt<Enter>").see("café");
    assert!(!session.screen().contains("Guessed"));
    session
        .vi(":r legacy.txt<Enter>")
        .see("Guessed the encoding of legacy.txt: windows-1252");
    assert_eq!(session.text(), "one\ncafé\ncafé\n");
}

#[cfg(unix)]
#[test]
fn shell_commands_filter_read_and_show() {
    let mut session = Session::in_vi("it's $(x).txt", "b\na\n");
    assert_eq!(
        session.vi("!jsort<Enter>:r !cat %<Enter>").text(),
        "a\nb\na\nb\n"
    );
    session
        .vi(":!echo out; echo err >&2; false<Enter>")
        .see("exit status 1")
        .see("err");
    assert_eq!(
        session.vi(":%!false<Enter>").see("Nothing changed").text(),
        "a\nb\na\nb\n"
    );
}

#[test]
fn any_command_runs_by_name_with_the_range_or_the_area_as_its_selection() {
    assert_eq!(
        after("a\nb\nc\n", ":2,3duplicate-lines<Enter>"),
        "a\nb\nc\nb\nc\n"
    );
    assert_eq!(after("ab cd\n", "wve<C-p>upper-case<Enter>0x"), "b CD\n");
    assert_eq!(after("a\nb\n", ":go-to-line 2<Enter>x"), "a\n\n");
    assert_eq!(
        after("a b a\n", "/a<Enter>:select-matches<Enter>x<Esc>"),
        "x b x\n"
    );
    assert_eq!(after("abc\n", "<shift+right><shift+right>d"), "c\n");
}

#[test]
fn the_command_line_has_history_and_completion() {
    let mut session = Session::in_vi("a.txt", "aaa\n");
    session
        .vi(":s/a/b/<Enter>:1<Enter>:dupl<Tab>")
        .see(": duplicate-lines");
    session
        .vi("<C-u>e a.<Tab>")
        .see(": e a.txt")
        .vi("<C-u>set text<Tab>")
        .see(": set textwidth");
    let mut session = session.restart(&[]);
    session
        .vi(":<up>")
        .see(": 1")
        .vi("<C-u>s<up>")
        .see(": s/a/b/");
    let stored = std::fs::read_to_string(session.home.path().join("state/commands.json")).unwrap();
    assert_eq!(
        stored.trim(),
        include_str!("../../../../tests/fixtures/commands-1.json").trim()
    );
}

#[test]
fn set_changes_the_settings_that_there_are() {
    assert_eq!(after("a\n", ":set sw=2 noet ts=2<Enter>>>"), "\ta\n");
    assert_eq!(after("a b c d\n", ":set tw=4<Enter>gqq"), "a b\nc d\n");
    assert_eq!(after("x A a\n", ":set ic<Enter>/a<Enter>x"), "x  a\n");
    assert_eq!(after("a\n", ":set ff=dos<Enter>"), "a\r\n");
    assert_eq!(after("a\n", ":set ft=python<Enter>gcc"), "# a\n");
    assert_eq!(
        after("if a {\nb\n}\n", ":set ft=rust<Enter>=G"),
        "if a {\n    b\n}\n"
    );
}

#[test]
fn what_is_not_supported_or_goes_wrong_is_said() {
    for (keys, message) in [
        (
            ":let x = 1<Enter>",
            "Vim script, such as :let, is not supported",
        ),
        (
            ":sav-all<Enter>",
            "There is no command \"sav-all\"; did you mean \"save-all\"?",
        ),
        (":set spell<Enter>", "There is no setting \"spell\""),
        (":set ts=99<Enter>", "tabstop cannot be \"99\""),
        (":9d<Enter>", "The range goes beyond the text"),
        (":s/\\(/x/<Enter>", "this group lacks its"),
        (":g/a/g/b/d<Enter>", ":global cannot run inside :global"),
        ("U", "Undoing a line is not supported"),
        ("\"zp", "Nothing is in register z"),
        ("`z", "Mark z is not set"),
        ("yy999999999p", "one edit adds at most"),
        ("qa@axq@a", "more than the limit"),
    ] {
        Session::in_vi("a.txt", "ab\n").vi(keys).see(message);
    }
}

#[test]
fn a_macro_that_never_ends_stops_at_ctrl_c() {
    let mut session = Session::in_vi("a.txt", "ab\n");
    session.vi("qa~h@aq");
    for input in inputs_of("@a") {
        session.input(input);
    }
    session
        .see("Playing…  Ctrl+C stops")
        .input(Input::Key("ctrl+c".parse().unwrap()));
    assert_eq!(session.see("Playing cancelled").vi("u").text(), "Ab\n");
}

#[test]
fn scrolling_folds_and_panes_follow_the_screen() {
    let text: String = (1..=200).map(|number| format!("line {number}\n")).collect();
    let mut session = Session::in_vi("a.txt", &text);
    for (keys, line) in [
        ("L", 20),
        ("<C-d>", 31),
        ("H", 14),
        ("<C-f>", 34),
        ("100GztH", 100),
        ("zbL", 100),
        ("<C-y>", 99),
        ("<C-b>", 79),
    ] {
        session.vi(keys).settle();
        let found = session
            .document()
            .text()
            .line_of(session.cursor_offset())
            .number();
        assert_eq!(found, line, "{keys}");
    }
    let active = |session: &mut Session, keys| session.vi(keys).editor.workspace().panes().active();
    assert_eq!(
        ["<C-w>v", "<C-w>l", "<C-w>s<C-w>j", "<C-w>h", "<C-w>c"]
            .map(|keys| active(&mut session, keys)),
        [0, 1, 2, 0, 0]
    );
    let mut session = Session::in_vi("a.py", "def f():\n    a\n    b\nx\ny\n");
    assert_eq!(session.vi("zcjxkdd").text(), "\ny\n");
}

#[test]
fn keys_can_be_bound_for_each_mode_and_motions_under_any_keymap() {
    let bindings = "[keys.normal]\nY = ['operator yank', 'last-column']\n[keys.insert]\n'ctrl+l' = 'normal-mode'\n[keys.motion]\nL = 'last-column'\n";
    let mut session = Session::with(&[
        ("a.txt", "ab c\n"),
        ("config/config.toml", &format!("{SETTINGS}{bindings}")),
    ]);
    assert_eq!(session.vi("wYPi-<C-l>ldL").text(), "ab -\n");
    let bindings =
        "[keys.editor]\nf5 = 'next-big-word'\nf6 = 'inner parentheses'\nf7 = 'normal-mode'\n";
    let mut session = Session::with(&[("a.txt", "a.b (c d)\n"), ("config/config.toml", bindings)]);
    assert_eq!(session.keys("<f5><f6>").marked(), "a.b (‹c d|)\n");
    session.keys("<f7>").see("works only with the vi keymap");
}

#[test]
fn the_plus_register_is_the_clipboard() {
    let mut session = Session::in_vi("a.txt", "one two\n");
    assert_eq!(session.vi("yw").editor.take_requests(), []);
    assert_eq!(
        session.vi("w\"+ye").editor.take_requests(),
        [Request::Copy("two".to_owned())]
    );
    assert_eq!(session.vi("0\"+P").text(), "twoone two\n");
}

#[test]
fn completion_pairs_and_indentation_work_in_insert_mode() {
    let mut session = Session::with(&[
        ("a.rs", "long_name\n"),
        ("config/config.toml", "keymap = 'vi'"),
    ]);
    assert_eq!(
        session.vi("olo<C-n>({<Enter>x<Esc>").text(),
        "long_name\nlong_name({\n    x\n})\n"
    );
    assert_eq!(
        session.vi("u.").text(),
        "long_name\nlong_name({\n    x\n})\n"
    );
}

#[test]
fn the_tutor_teaches_with_vis_keys() {
    let mut session = Session::in_vi("a.txt", "");
    let text = session.vi(":tutor<Enter>").text();
    assert!(text.contains("Press / and type") && !text.contains("the command "));
    let text = session
        .vi("/Hopper<Enter>vip:s/\\v(\\w+); (\\w+)/\\2 \\1/<Enter>:g/^    todo/normal A!<Enter>")
        .text();
    assert!(text.contains("Grace Hopper") && text.contains("the gate!"));
}

/// Also a test that no keys cause a panic, or leave a text that undo cannot take back.
#[test]
fn keys_give_the_same_result_in_a_burst_and_undo_takes_all_back() {
    random_input::play_all(random_input::seeds(300), |seed| {
        let (mut text, keys) = game(seed);
        match seed % 4 {
            0 => text = text.replace('\n', "\r\n"),
            1 => drop(text.pop()),
            2 => text = random_input::scribble(&mut fastrand::Rng::with_seed(seed), 30),
            _ => {}
        }
        let [mut slow, mut fast] = [(); 2].map(|()| Session::in_vi("a.txt", &text));
        for input in inputs_of(&keys) {
            slow.input(input).settle();
        }
        // An Esc that comes while work has been running for a while would stop that work.
        for input in inputs_of(&keys.replace("<Esc>", "<C-[>")) {
            fast.input(input);
        }
        assert_eq!(fast.settle().marked(), slow.marked(), "seed {seed}: {keys}");
        assert_eq!(slow.vi("<Esc><Esc>99u").text(), text, "seed {seed}: {keys}");
    });
}

fn listed(binding: &Binding) -> String {
    let keys = spell(&binding.keys).replace('|', "\\|");
    let keys = if keys.contains('`') {
        format!("`` {keys} ``")
    } else {
        format!("`{keys}`")
    };
    binding.actions[0]
        .argument
        .iter()
        .fold(keys, |keys, argument| format!("{keys} {argument}"))
}

/// To write the tables again: `UPDATE_DOCS=1 cargo test the_manual`.
#[test]
fn the_manual_lists_vis_commands_as_they_are() {
    const MARK: &str = "<!-- A test keeps the rest of this page equal to the keymap. -->\n";
    let session = Session::in_vi("a.txt", "");
    let bindings = session.editor.input().bindings();
    let mut tables = String::new();
    let commands = bindings.commands().iter().filter(|command| command.is_vi);
    for group in commands
        .collect::<Vec<_>>()
        .chunk_by(|one, next| one.group == next.group)
    {
        tables += &format!(
            "\n## {}\n\n| Command | Does | Keys, and their arguments |\n|---|---|---|\n",
            group[0].group
        );
        for command in group {
            let is_its = |binding: &&Binding| matches!(&binding.actions[..], [only] if only.command == command.name);
            let mut bound: Vec<&Binding> = bindings.of_modes().filter(is_its).collect();
            let mut seen = HashSet::new();
            bound.retain(|binding| seen.insert(&binding.actions[0].argument));
            let keys: Vec<String> = bound.into_iter().map(listed).collect();
            tables += &format!(
                "| `{}` | {} | {} |\n",
                command.name,
                command.help,
                keys.join(", ")
            );
        }
    }
    keep_generated("docs/vi-commands.md", MARK, &tables);
}
