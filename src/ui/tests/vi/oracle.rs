//! Random keys, played here and in the Vim that is installed. It needs Vim 9, so it runs only if asked:
//!
//! ```text
//! cargo test --bin lariat -- --ignored agrees_with_vim
//! ```
//!
//! `MONKEY_SEED` plays other games, and `VI_GAMES` sets their number.

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::super::random_input;
use super::{Session, inputs_of};
use crate::editor::{Input, keys_to_text};

/// The settings under which Vim does what the keymap does.
const VIM_SETTINGS: &str = "set encoding=utf-8 autoindent expandtab shiftwidth=4 softtabstop=4 tabstop=4 \
    backspace=indent,eol,start nrformats=bin,hex nostartofline nojoinspaces \
    nomore cmdheight=10 report=9999 ttymouse=sgr";
/// docs/vi.md lists the differences that remain. They come up in a few games in a thousand.
const MOST_DIFFERENCES_PER_CENT: u64 = 1;

const LINES: [&str; 20] = [
    "red green blue",
    "to be or not to be",
    "call(one, two[3]);",
    "let map = { k: [1, -2] };",
    "print \"a b\" and 'c d'",
    "<p>see <em>this</em> now</p>",
    "First. Second one? Third.",
    "crème brûlée à go",
    "かな漢字 mixed in",
    "id\tname\tage",
    "v9 0x0a 007 0b11",
    "    while (x) {",
    "        deep_name.go()",
    "    }",
    "\tone tab",
    "trail  ",
    "z",
    "  ",
    "",
    "",
];

/// `%name ` stands for one of that name's choices, which `¦` divides. If a command fails, the text
/// that it was to type runs as commands, so no text starts anything that would wait for more keys.
const GRAMMAR: &[(&str, &str)] = &[
    (
        "step",
        "%go ¦%go ¦%go ¦%operate ¦%operate ¦%operate ¦%small ¦%small ¦%select ¦%select ¦%type ¦%paste ¦%recall ¦:%ex <Enter>¦:%ex <Enter>",
    ),
    ("n", "¦¦¦2¦3"),
    ("letter", "e¦o¦n¦,¦ ¦(¦è"),
    ("words", "x¦be¦we x¦è¦漢¦42"),
    (
        "regex",
        "e¦o¦to¦\\d¦\\<b¦e\\>¦^¦$¦\\s\\+¦[,;]¦\\u\\l¦e.\\{-}o¦\\(be\\|go\\)",
    ),
    ("go", "%motion ¦%n j¦%n w¦%n $¦G¦<C-o>¦g;"),
    (
        "motion",
        "%n %counted ¦%n %counted ¦%n %counted ¦%single ¦%seek ",
    ),
    (
        "counted",
        "h¦l¦j¦k¦w¦W¦e¦E¦b¦B¦ge¦gE¦)¦(¦}¦{¦+¦-¦_¦<Space>¦<BS>¦<Enter>¦f%letter ¦F%letter ¦t%letter ¦T%letter ¦;¦,",
    ),
    ("single", "0¦^¦$¦g_¦gg¦G¦3G¦7|¦%%¦50%%¦[(¦])¦[{¦]}"),
    (
        "seek",
        "/%regex <Enter>¦?%regex <Enter>¦/%regex /e-1<Enter>¦/%regex /b+1<Enter>¦/%regex /+1<Enter>¦n¦N¦*¦#¦g*¦g#",
    ),
    (
        "object",
        "%n iw¦%n aw¦iW¦aW¦is¦as¦ip¦ap¦i(¦a)¦2ib¦i[¦a]¦i{¦aB¦i<lt>¦it¦at¦i\"¦a\"¦i'¦a'¦gn",
    ),
    (
        "over",
        "%motion ¦%motion ¦%object ¦%object ¦v%counted ¦V%counted ¦<C-v>j",
    ),
    ("register", "¦¦¦¦\"b¦\"B¦\"_"),
    (
        "operate",
        "%register d%over ¦%register d%over ¦%register y%over ¦%register c%over %words <Esc>¦>%over ¦<lt>%over ¦gU%object ¦g?%object ¦%n dd¦%n yy¦%n >>¦%n cc%words <Esc>",
    ),
    (
        "small",
        "%n x¦%n X¦%n D¦%n ~¦%n J¦%n gJ¦%n <C-a>¦%n <C-x>¦%n r%letter ¦%n r<Enter>¦%n s%words <Esc>¦C%words <Esc>¦%n R%words <Esc>¦R%words %words <BS><Esc>",
    ),
    (
        "type",
        "%n %opening %words <Esc>¦%opening %words %key %words <Esc>¦%opening %key %key <Esc>",
    ),
    ("opening", "i¦a¦I¦A¦o¦O¦gI¦gi"),
    (
        "key",
        "<BS>¦<BS>¦<C-w>¦<C-u>¦<Enter>¦<Tab>¦<Space>¦<C-t>¦<C-d>¦<C-r>\"¦<C-y>¦<C-e>¦<C-o>%n h¦<C-o>$¦<C-o>x",
    ),
    ("paste", "%n p¦%n P¦gp¦gP¦\"bp¦\"1P¦\"2p¦\"-p¦\"0p¦\".p"),
    (
        "recall",
        ".¦%n .¦%go .¦u¦u¦2u¦u<C-r>¦mk%go %small `k¦mk%go d'k¦''¦`[¦`]¦`^¦`<lt>¦'>¦&¦g&¦qw%small %go q%n @w",
    ),
    (
        "select",
        "v%motion %act ¦v%motion %motion %act ¦v%object %act ¦v%object %object %act ¦V%n j%act ¦V%motion o%act ¦<C-v>%n j%n l%act ¦<C-v>%n j%motion %blockact ¦gv%act ",
    ),
    (
        "act",
        "d¦x¦y¦D¦X¦Y¦>¦2<lt>¦~¦U¦J¦gJ¦p¦P¦r%letter ¦<C-a>¦g<C-x>¦c%words <Esc>¦S%words <Esc>¦C%words <Esc>¦<Esc>¦:%simple <Enter>",
    ),
    (
        "blockact",
        "I%words <Esc>¦A%words <Esc>¦$A%words <Esc>¦c%words <Esc>¦Oy%go p¦d%go P",
    ),
    (
        "ex",
        "%lines %simple ¦%lines %simple ¦%lines %simple ¦g/%regex /%simple ¦v/%regex /%simple ¦sort i¦sort! n¦sort /%regex /¦sort r /%regex /¦3¦+",
    ),
    ("lines", "¦¦%%¦2¦1,3¦.,$¦-,+¦?%regex ?¦/%regex /;+1¦'k"),
    (
        "simple",
        "%swap ¦%swap ¦%swap ¦d¦d b¦y 2¦pu¦pu! b¦m0¦m+1¦m$¦t.¦co0¦j¦j!¦j 3¦>>¦<lt>¦norm %n x¦norm! A%words ¦&&",
    ),
    (
        "swap",
        "s/%regex /%template /%flags ¦s//%template /%flags ¦s/\\n/%template /",
    ),
    ("template", "¦-¦<&>¦\\U&¦&&¦\\r¦~x¦\\t"),
    ("flags", "¦¦g¦g¦gi¦e¦n"),
];

fn expand(name: &str, random: &mut Rng) -> String {
    let (_, choices) = GRAMMAR
        .iter()
        .find(|(known, _)| *known == name)
        .expect(name);
    let choices: Vec<&str> = choices.split('¦').collect();
    let mut rest = choices[random.usize(..choices.len())];
    let mut keys = String::new();
    while let Some((before, after)) = rest.split_once('%') {
        keys += before;
        if let Some(after) = after.strip_prefix('%') {
            keys.push('%');
            rest = after;
        } else {
            let (inner, after) = after.split_once(' ').unwrap();
            keys += &expand(inner, random);
            rest = after;
        }
    }
    keys + rest
}

/// The text after the keys, with `‸` typed at the cursor. `None` if Vim does not get that far.
fn in_vim(text: &str, keys: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.txt");
    std::fs::write(&file, text).unwrap();
    let key_of = |input| match input {
        Input::Key(key) => key,
        other => panic!("{other:?}"),
    };
    let all = inputs_of(&format!("{keys}<Esc>i‸<Esc>:wq<Enter>"));
    let typed = keys_to_text(&all.into_iter().map(key_of).collect::<Vec<_>>());
    let mut vim = Command::new("vim")
        .args("-u NONE -i NONE -N -n --not-a-term -T dumb".split(' '))
        .args(["--cmd", VIM_SETTINGS])
        .arg(&file)
        .current_dir(folder.path())
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .expect("the oracle is missing: this test needs vim on PATH");
    let was_typed = vim
        .stdin
        .take()
        .unwrap()
        .write_all(typed.as_bytes())
        .is_ok();
    let has_finished = vim.wait().unwrap().success() && was_typed;
    let after = std::fs::read_to_string(file).ok()?;
    (has_finished && after.matches('‸').count() == 1).then_some(after)
}

pub fn game(seed: u64) -> (String, String) {
    let mut random = Rng::with_seed(seed);
    let lines =
        (0..random.usize(3..7)).map(|_| format!("{}\n", LINES[random.usize(..LINES.len())]));
    let text = lines.collect();
    let steps = (0..random.usize(2..6)).map(|_| expand("step", &mut random));
    (text, steps.collect())
}

#[test]
#[ignore = "it needs Vim"]
fn agrees_with_vim() {
    let games = std::env::var("VI_GAMES").map_or(1000, |games| games.parse().unwrap());
    let mut differences = 0;
    for seed in random_input::seeds(games) {
        let (text, keys) = game(seed);
        let Some(expect) = in_vim(&text, &keys) else {
            continue;
        };
        let got = Session::in_vi("a.txt", &text).vi(&keys).with_caret();
        if got != expect {
            differences += 1;
            println!(
                "{}",
                serde_json::json!({ "seed": seed, "text": text, "keys": keys, "expect": expect, "got": got })
            );
        }
    }
    println!("{differences} of {games} games differ");
    assert!(differences * 100 <= games * MOST_DIFFERENCES_PER_CENT);
}
