//! Replacements that compute and combine.

use crate::sandbox::{Sandbox, assert_has, utf16};

#[test]
fn a_stream_is_numbered_in_order() {
    const LINES: usize = 300_000;
    let run = Sandbox::with(&[]).pipe(
        &["replace", "x", "$index.$line$path"],
        "x x\n".repeat(LINES),
    );
    let line = |line| format!("{}.{line} {}.{line}\n", 2 * line - 1, 2 * line);
    assert!(run.out == (1..=LINES).map(line).collect::<String>());
}

#[test]
fn one_failed_calculation_changes_no_file() {
    let sandbox = Sandbox::with(&[("a", "1\n"), ("b", "2\n0\n")]);
    let printed = sandbox.fail(r"replace --write \d $calc(8/$0) .");
    assert_has(
        &printed,
        &["b:2: $calc met a division by zero", "nothing was changed"],
    );
    assert_eq!(sandbox.read("a"), "1\n");
    assert_eq!(sandbox.succeed("find --files --hidden ."), "a\nb\n");
    let run = sandbox.pipe(&["replace", r"\w", "$calc($0)"], "1\nx");
    assert_has(&run.err, &["<stdin>:2: "]);
}

#[test]
fn a_misspelt_transform_gets_a_hint() {
    let run = Sandbox::with(&[]).pipe(&["replace", "a", "${0:/camelcaes}"], "a");
    assert_eq!(run.out, "${0:/camelcaes}");
    assert_has(
        &run.err,
        &["`camelcaes` is no transform", "write `camelcase`"],
    );
}

#[test]
fn the_status_says_whether_anything_would_change_or_matched() {
    let sandbox = Sandbox::with(&[("a", "cat\n")]);
    for (line, status) in [
        ("--check cat dog a", 1),
        ("--check --json cat dog a", 1),
        ("--check cat cat a", 0),
        ("--check cat dog", 1),
        ("--check cat dog a missing", 2),
        ("--require-match cat cat a", 0),
        ("--require-match --write cow dog a", 1),
    ] {
        let words: Vec<&str> = ["replace"].into_iter().chain(line.split(' ')).collect();
        assert_eq!(sandbox.pipe(&words, "cat").status, status, "{line}");
    }
}

#[test]
fn a_table_is_read_in_any_encoding_and_its_mistakes_are_named() {
    let sandbox = Sandbox::with(&[
        ("a", "é 1\n"),
        ("short.csv", "a,b\n\nc\n"),
        ("bad.csv", "a,b\nc(,d\n"),
    ]);
    sandbox.write("wide.txt", utf16("\u{FEFF}é\te\r\n(\\d)\t<$1>\r\n"));
    sandbox.succeed("replace --map wide.txt --save-as both --write a");
    assert_eq!(sandbox.read("a"), "e <1>\n");
    assert_eq!(
        sandbox.pipe(&["replace", "--saved", "both"], "2é").out,
        "<2>e"
    );
    assert_has(
        &sandbox.fail("replace --map short.csv a"),
        &["short.csv:3: this row has one column"],
    );
    assert_has(
        &sandbox.fail("replace --map bad.csv a"),
        &["bad.csv:2: bad pattern", "c("],
    );
    assert_has(
        &sandbox.fail("replace --pair a b --pair c $2 a"),
        &["bad template in pair 2"],
    );
    assert_has(
        &sandbox.fail("replace --where ( a b a"),
        &["bad pattern for where"],
    );
}

#[test]
fn a_table_that_may_miss_letters_says_so() {
    let sandbox = Sandbox::with(&[
        ("a", "café"),
        ("apart.csv", "a,b\ne\u{301},e"),
        ("r.toml", "step = [{ do = 'replace', map = 'old.csv' }]"),
    ]);
    sandbox.write("old.csv", b"caf\xE9 cr\xE8me,coffee\n");
    assert_has(
        &sandbox.succeed("replace --map apart.csv a"),
        &["--normalize"],
    );
    assert_has(
        &sandbox.succeed("replace --map old.csv a"),
        &["old.csv: it is not valid UTF-8"],
    );
    assert_has(
        &sandbox.fail("replace --recipe r.toml a"),
        &["must be saved as UTF-8"],
    );
}

#[test]
fn the_recipes_of_the_manual_and_of_the_first_version_pass_their_tests() {
    let page = include_str!("../../docs/recipes.md");
    let example = page
        .split("```toml")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    for recipe in [example, include_str!("../fixtures/recipe-1.toml")] {
        let sandbox = Sandbox::with(&[("r.toml", recipe)]);
        assert_has(
            &sandbox.succeed("replace --recipe r.toml --test"),
            &["1 test passed"],
        );
    }
}

#[test]
fn a_failed_test_shows_the_difference() {
    let recipe = "step = [{ do = 'reverse-lines' }]\ntest = [{ name = 'two', input = \"a\\nb\\n\", output = \"a\\n\" }]";
    let run =
        Sandbox::with(&[("r.toml", recipe)]).run(&["replace", "--recipe", "r.toml", "--test"]);
    assert_eq!(run.status, 1);
    assert_has(&run.out, &["test 1 (two) failed", "+b"]);
}

#[test]
fn a_mistake_in_a_recipe_is_named_with_its_line() {
    for (recipe, expected) in [
        ("", "r.toml: it has no [[step]]"),
        (
            "version = 2\nnew = 1",
            "r.toml:1: this lariat reads only recipes of version 1",
        ),
        ("\n[[steps]]", "r.toml:2: unknown field `steps`"),
        (
            "[[step]]\ndo = 'sort'\n[[step]]\ndo = 'run'",
            "r.toml:3: step 2: there is no step \"run\"",
        ),
        (
            "step = [{ do = 'replace', pattern = 'a' }]",
            "it needs the key `template`",
        ),
        (
            "step = [{ do = 'sort-lines', ordr = 'text' }]",
            "did you mean \"order\"?",
        ),
        (
            "step = [{ do = 'align', pattern = '(' }]",
            "step 1: bad pattern",
        ),
        (
            "step = [{ do = 'convert-encoding', to = 'latin1', bom = true }]",
            "no byte order mark",
        ),
    ] {
        let sandbox = Sandbox::with(&[("r.toml", recipe), ("a", "a")]);
        assert_has(&sandbox.fail("replace --recipe r.toml a"), &[expected]);
    }
}

#[test]
#[cfg(unix)]
fn the_patch_of_a_recipe_is_what_it_writes_and_undo_takes_all_back() {
    let steps = "{ do = 'replace', pattern = '^', template = '$serial', map = 'm.csv' }, { do = 'reverse-lines' }";
    for (conversion, expected) in [
        ("line-endings', to = 'lf", &b"4x\n3\xC3\xA9\n"[..]),
        ("line-endings', to = 'cr", b"4x\r3\xC3\xA9\r"),
        ("encoding', to = 'latin1", b"4x\r\n3\xE9\r\n"),
    ] {
        let recipe = format!("step = [{steps}, {{ do = 'convert-{conversion}' }}]");
        let sandbox = Sandbox::with(&[
            ("r/r.toml", &recipe),
            ("r/m.csv", "a,b"),
            ("d/a", "-a"),
            ("d/b", "é\r\nx\r\n"),
        ]);
        let written = || std::fs::read(sandbox.path("d/b")).unwrap();
        sandbox.succeed("replace --recipe r/r.toml --write d");
        assert_eq!(written(), expected);
        sandbox.succeed("undo");
        assert_eq!(sandbox.read("d/a") + &sandbox.read("d/b"), "-aé\r\nx\r\n");
        assert_eq!(
            sandbox
                .shell("lariat replace --recipe r/r.toml d | git apply")
                .status,
            0
        );
        assert_eq!(written(), expected);
    }
}
