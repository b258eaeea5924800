//! Goes past each limit of docs/limits.md that the editor itself holds.

use std::fs;

use super::Session;
use crate::editor::Input;
use crate::editor::dialogs::Dialog;

#[test]
fn too_many_cursors_are_refused() {
    let mut session = Session::with(&[("a.txt", &"x\n".repeat(100_001))]);
    session
        .keys("<ctrl+a><:split-into-lines>")
        .see("limit of 100000 cursors");
    session
        .keys("<esc><ctrl+f>x<alt+m>")
        .see("limit of 100000 cursors");
}

#[test]
fn a_paste_of_more_than_a_gigabyte_is_refused() {
    let mut session = Session::with(&[("a.txt", &"x\n".repeat(1100))]);
    session
        .keys("<ctrl+a><:split-into-lines>")
        .input(Input::Paste("y".repeat(1 << 20)))
        .see("at most 1 GiB");
    assert!(!session.document().is_modified());
}

#[test]
fn a_field_refuses_more_than_a_megabyte() {
    let mut session = Session::on("a.txt", "|");
    session
        .keys("<ctrl+f>")
        .input(Input::Paste("x".repeat((1 << 20) + 1)))
        .see("at most 1 MiB");
}

#[test]
fn a_filter_hides_any_number_of_stretches() {
    let mut session = Session::with(&[("a.txt", &"a\nb\n".repeat(100_002))]);
    let folds = session.keys("<ctrl+f>b<f8>").document().closed_folds();
    assert_eq!(folds.all().len(), 100_002);
}

#[test]
fn a_settings_file_past_the_limit_is_refused() {
    let session = Session::with(&[("a.txt", ""), ("config/config.toml", "")]);
    fs::File::create(session.editor.setup().dirs().settings_file().unwrap())
        .unwrap()
        .set_len(17 << 20)
        .unwrap();
    session.restart(&["a.txt"]).see("limit of 16 MiB");
}

#[test]
fn keymaps_that_extend_each_other_for_ever_are_refused() {
    let files = [
        ("a.txt", "a"),
        ("config/config.toml", "keymap = 'loop'"),
        ("config/keymaps/loop.toml", "extends = 'loop'"),
    ];
    assert_eq!(
        Session::with(&files)
            .see("more than 8 deep")
            .keys("<ctrl+k>")
            .text(),
        ""
    );
}

#[test]
fn a_selection_longer_than_any_pattern_is_not_searched_for() {
    Session::with(&[("a.txt", &"x".repeat((1 << 20) + 1))])
        .keys("<ctrl+a><ctrl+d>")
        .see("at most 1 MiB");
}

#[cfg(unix)]
#[test]
fn a_filter_that_never_stops_writing_is_ended() {
    let mut session = Session::on("a.txt", "|kept");
    assert_eq!(
        session
            .keys("<:filter>cat /dev/zero<enter>")
            .see("limit of 1 GiB")
            .text(),
        "kept"
    );
}

#[test]
fn a_seventeenth_pane_is_refused() {
    let mut session = Session::on("a.txt", "|");
    assert_eq!(
        session
            .keys(&"<:split-down>".repeat(16))
            .see("at most 16 panes")
            .editor
            .workspace()
            .panes()
            .views()
            .len(),
        16
    );
}

#[test]
fn a_large_text_is_outlined_only_when_a_command_needs_it() {
    let mut session =
        Session::with(&[("a.txt", &format!("head\n  body\n{}\n", "x".repeat(4 << 20)))]);
    let document = session
        .until(|session| session.document().outline().due().is_none())
        .document();
    assert!(document.outline().folds_of(document.version()).is_none());
    session.keys("<f7>").see("head  … 1 line");
}

#[test]
fn a_bracket_is_shown_within_8_kib_and_jumped_to_within_1_mib() {
    for (gap, shown, reached) in [
        (100, true, true),
        (8 << 10, false, true),
        (1 << 20, false, false),
    ] {
        let mut session = Session::with(&[("a.txt", &format!("(y{})", "x".repeat(gap)))]);
        let look = |text: &str| {
            (
                session.cell(text).fg,
                session.cell(text).bg,
                session.cell(text).modifier,
            )
        };
        assert_eq!(look("(y") != look("yx"), shown, "{gap}");
        assert_eq!(
            session.keys("<ctrl+]>").cursor_offset() > 0,
            reached,
            "{gap}"
        );
    }
}

#[test]
fn a_copy_of_over_16_mib_stays_in_the_editor_and_can_be_pasted() {
    let mut session = Session::with(&[("a.txt", &"x".repeat((16 << 20) + 1))]);
    session
        .keys("<ctrl+a><ctrl+c>")
        .see("inside the editor only");
    assert!(session.editor.take_requests().is_empty());
    assert_eq!(
        session.keys("<ctrl+n><ctrl+v>").document().text().len(),
        (16 << 20) + 1
    );
}

#[test]
fn a_picker_lists_the_best_2000_and_typing_reaches_the_rest() {
    let mut session = Session::on("a.txt", "|");
    (0..2100).for_each(|number| fs::write(session.path(&format!("f{number:04}")), "").unwrap());
    session
        .keys("<ctrl+o>")
        .see("2101/2101 ")
        .keys("<ctrl+end>");
    let Some(Dialog::Picker(picker)) = session.editor.dialog() else {
        panic!("no picker")
    };
    assert_eq!(picker.list().selected(), 1999);
    session
        .keys("f2099<enter>")
        .until(|session| session.document().name() == "f2099");
}

#[test]
fn the_trail_keeps_the_last_100_jumps() {
    let mut session = Session::with(&[("a.txt", &"x\n".repeat(200))]);
    session.keys(
        &(2..=110)
            .map(|line| format!("<ctrl+g>{line}<enter>"))
            .collect::<String>(),
    );
    session
        .keys(&"<alt+left>".repeat(101))
        .see("no more jumps")
        .see("Ln 10,");
}

#[test]
fn the_oldest_of_501_places_is_forgotten() {
    let mut session = Session::with(&[("a.txt", "one\n")]);
    let file = session
        .editor
        .setup()
        .dirs()
        .state
        .as_ref()
        .unwrap()
        .join("places.json");
    let places: Vec<_> = (0..500)
        .map(|number| (format!("/old/{number}"), 2, 2))
        .collect();
    fs::create_dir_all(file.parent().unwrap()).unwrap();
    fs::write(
        &file,
        serde_json::json!({ "version": 1, "places": places }).to_string(),
    )
    .unwrap();
    session.keys("<right>");
    let session = session.restart(&["a.txt"]);
    let stored = fs::read_to_string(file).unwrap();
    assert!(stored.contains("/old/498") && !stored.contains("/old/499"));
    assert_eq!(session.marked(), "o|ne\n");
}

#[test]
fn a_text_of_any_size_is_folded() {
    let text = format!("a\n b\n{}", " ".repeat(33 << 20));
    let mut session = Session::with(&[("a.txt", &text)]);
    assert!(!session.keys("<f7>").document().closed_folds().is_empty());
}

#[test]
fn a_selection_of_over_1000_bytes_does_not_seed_the_field() {
    for (length, seeded) in [(1000, 1000), (1001, 0)] {
        let mut session = Session::with(&[("a.txt", &"x".repeat(length))]);
        assert_eq!(
            session
                .keys("<ctrl+a><ctrl+f>")
                .editor
                .search()
                .form()
                .pattern()
                .text()
                .len(),
            seeded
        );
    }
}

#[test]
fn a_long_preview_is_cut_short_and_replaced_whole() {
    let mut session = Session::on("a.txt", "|a");
    session
        .keys("<alt+z><ctrl+r>a<tab>")
        .input(Input::Paste("y".repeat(401)))
        .see("y…");
    assert_eq!(session.keys("<alt+a>").text().len(), 401);
}

#[test]
fn a_long_word_or_cluster_is_crossed_in_steps() {
    let mut session = Session::with(&[("a.txt", &"x".repeat(5000))]);
    assert_eq!(session.keys("<ctrl+right>").cursor_offset(), 4096);
    assert_eq!(session.keys("<ctrl+right>").cursor_offset(), 5000);
    let mut session = Session::with(&[("a.txt", &format!("x{}", "\u{301}".repeat(5000)))]);
    assert!((1..1000).contains(&session.keys("<right>").cursor_offset()));
}

#[test]
fn a_picker_heeds_the_first_256_characters_of_its_query() {
    let mut session = Session::on("a.txt", "|");
    session
        .keys("<ctrl+p>")
        .input(Input::Paste(format!("{:<256}§", "save-all")))
        .see("▸ save-all");
}

/// Tests lower the limit, to spare the disk.
#[test]
fn a_huge_folder_is_not_completed_from_a_part_of_its_names() {
    let mut session = Session::on("a.txt", "|");
    (0..50).for_each(|number| fs::write(session.path(&format!("f{number}")), "").unwrap());
    session.keys("<:open-path>a<tab>").see("Not completed");
}
