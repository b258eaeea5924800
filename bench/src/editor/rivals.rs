//! How each editor is started, and its keys for the scenarios.

/// `{pattern}` in some keys stands for a pattern that all these editors read alike.
pub struct Keys {
    /// After these, and after `line_end`, typing inserts text.
    pub start_typing: &'static str,
    pub line_end: &'static str,
    pub delete_character: &'static str,
    pub first_line: &'static str,
    pub last_line: &'static str,
    pub find: &'static str,
    /// It replaces `{pattern}` with `{replacement}` everywhere.
    pub replace_all: &'static str,
    /// It deletes the lines that match `{pattern}`.
    pub delete_lines: Option<&'static str>,
    /// It takes back a whole replace-all.
    pub undo: Option<&'static str>,
    pub save: &'static str,
    /// What the screen says after saving.
    pub saved: &'static str,
}

pub struct Editor {
    pub name: &'static str,
    pub arguments: &'static [&'static str],
    pub keys: Keys,
}

const VI_KEYS: Keys = Keys {
    start_typing: "i",
    line_end: "$a",
    delete_character: "x",
    first_line: "gg",
    last_line: "G",
    find: "/{pattern}\r",
    replace_all: ":%s/{pattern}/{replacement}/g\r",
    delete_lines: Some(":g/{pattern}/d\r"),
    undo: Some("u"),
    save: ":w\r",
    saved: "written",
};

pub const LARIAT: Editor = Editor {
    name: "lariat",
    arguments: &[],
    keys: Keys {
        start_typing: "",
        line_end: "\x1b[F",
        delete_character: "\x1b[3~",
        first_line: "\x1b[1;5H",
        last_line: "\x1b[1;5F",
        find: "\x06{pattern}\r",
        replace_all: "\x12{pattern}\t{replacement}\x1ba",
        delete_lines: None,
        undo: Some("\x1a"),
        save: "\x13",
        saved: "Saved",
    },
};

pub const LARIAT_AS_VI: Editor = Editor {
    name: "lariat (vi)",
    arguments: &["--keymap", "vi"],
    keys: Keys {
        saved: LARIAT.keys.saved,
        ..VI_KEYS
    },
};

/// Each is named for its program. All have syntax highlighting on.
pub const RIVALS: [Editor; 4] = [
    Editor {
        name: "vim",
        arguments: &["--clean", "-n"],
        keys: VI_KEYS,
    },
    Editor {
        name: "nvim",
        arguments: &["--clean", "-n"],
        keys: VI_KEYS,
    },
    Editor {
        name: "nano",
        arguments: &[],
        keys: Keys {
            start_typing: "",
            line_end: "\x05",
            delete_character: "\x04",
            first_line: "\x1b\\",
            last_line: "\x1b/",
            find: "\x17\x1br{pattern}\r",
            replace_all: "\x1c\x1br{pattern}\r{replacement}\ra",
            delete_lines: None,
            undo: None,
            save: "\x13",
            saved: "Wrote",
        },
    },
    Editor {
        name: "micro",
        arguments: &["-clipboard", "internal"],
        keys: Keys {
            replace_all: "\x05replaceall '{pattern}' '{replacement}'\r",
            ..LARIAT.keys
        },
    },
];
