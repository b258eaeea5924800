//! Small grammars that pin down how vscode-textmate behaves, and the limits.

use super::*;
use crate::syntax::document::Document;

struct Grammars(Vec<Arc<Grammar>>);

impl Library for Grammars {
    fn has(&self, scope: &str) -> bool {
        self.grammar(scope).is_some()
    }

    fn grammar(&self, scope: &str) -> Option<Arc<Grammar>> {
        self.0
            .iter()
            .find(|grammar| grammar.scope == scope)
            .cloned()
    }
}

/// A tokenizer for the grammar with these keys, which can include `guest`.
fn tokenizer(keys: &str) -> Tokenizer {
    let load = |text: String| {
        Arc::new(
            Grammar::load(
                Document {
                    path: "g.json".into(),
                    text: text.into(),
                },
                &mut Vec::new(),
            )
            .unwrap(),
        )
    };
    let guest =
        "{scopeName: 'guest', patterns: [{begin: '<', end: '>', name: 'g', patterns: [{include: '$base'}]}],
                  repository: {y: {match: 'y', name: 'gy'}}}";
    let grammars = vec![
        load(format!("{{scopeName: 's', {keys}}}")),
        load(guest.into()),
    ];
    Tokenizer::new(grammars[0].clone(), Arc::new(Grammars(grammars)))
}

/// The text with each run in brackets behind its scopes, the grammar's own left out.
fn marked(keys: &str, text: &str) -> String {
    let mut tokenizer = tokenizer(&keys.replace('\\', r"\\"));
    let mut state = State::START;
    let mark_line = |line: &str| {
        state = tokenizer
            .line(state, &format!("{line}\n"), &Cancel::new())
            .unwrap();
        let mut at = 0;
        let mark = |run: &[Token]| {
            let piece = &line[std::mem::replace(&mut at, run[run.len() - 1].end)..at];
            match tokenizer.scopes(run[0].scopes).names()[1..]
                .join("/")
                .as_str()
            {
                "" => piece.to_owned(),
                scopes => format!("[{scopes}:{piece}]"),
            }
        };
        tokenizer
            .tokens()
            .chunk_by(|left, right| left.scopes == right.scopes)
            .map(mark)
            .collect::<String>()
    };
    text.split('\n')
        .map(mark_line)
        .collect::<Vec<_>>()
        .join("\n")
}

fn check(cases: &[(&str, &str, &str)]) {
    for (keys, text, wanted) in cases {
        assert_eq!(marked(keys, text), *wanted, "{keys}");
    }
}

#[test]
fn the_earliest_match_wins_and_then_list_order() {
    check(&[
        (
            "patterns: [{match: 'b', name: 'x'}, {match: 'ab', name: 'y'}, {match: 'a', name: 'z'}]",
            "ab b",
            "[y:ab] [x:b]",
        ),
        (
            "patterns: [{begin: 'a', end: 'b', name: 'r', patterns: [{match: 'bb', name: 'i'}]}]",
            "abbb",
            "[r:ab]bb",
        ),
        (
            "patterns: [{begin: 'a', end: 'b', applyEndPatternLast: 1, name: 'r', patterns: [{match: 'bb', name: 'i'}]}]",
            "abbb",
            "[r:a][r/i:bb][r:b]",
        ),
    ]);
}

#[test]
fn captures_nest_name_scopes_and_are_tokenized_again() {
    check(&[
        (
            "patterns: [{match: '(a(b))()c', captures: {'1': {name: 'o'}, '2': {name: 'i'}, '3': {name: 'e'}}}]",
            "abc",
            "[o:a][o/i:b]c",
        ),
        (
            "patterns: [{match: '(\\.?\\w)!', name: 'n.$1 ${1:/upcase}.$7'}]",
            ".k!",
            "[n.k/K.$7:.k!]",
        ),
        (
            "patterns: [{match: '(a+)a', captures: {'1': {name: 'c', patterns: [{match: 'a$', name: 'z'}]}}}]",
            "aaa",
            "[c:a][c/z:a]a",
        ),
        (
            "patterns: [{begin: '<', end: '>', contentName: 'in', captures: [{name: 'd'}]}]",
            "<a>",
            "[d:<][in:a][d:>]",
        ),
    ]);
}

#[test]
fn regions_last_across_lines() {
    check(&[
        (
            "patterns: [{begin: '<(\\S+)', end: '\\1', name: 'h'}]",
            "<a.\nab\na. x",
            "[h:<a.]\n[h:ab]\n[h:a.] x",
        ),
        (
            "patterns: [{begin: '^>', while: '^>', name: 'q', patterns: [{begin: '\"', end: '\"', name: 's'}]}]",
            ">\"a\n>b\nc",
            "[q:>][q/s:\"a]\n[q:>][q/s:b]\nc",
        ),
        (
            "patterns: [{begin: 'a', name: 'r'}]",
            "a\nb",
            "[r:a]\n[r:b]",
        ),
    ]);
}

#[test]
fn an_empty_end_closes_its_rule_at_once() {
    let keys = "patterns: [{begin: '@', end: '', name: 'r'}]";
    assert_eq!(marked(keys, "@a\nb"), "[r:@]a\nb");
}

#[test]
fn anchors_hold_only_where_textmate_says() {
    let region = |begin: &str| {
        format!(
            "patterns: [{{begin: '{begin}', end: ';', patterns: [{{match: '\\Gx', name: 'g'}}]}}]"
        )
    };
    check(&[
        (
            "patterns: [{match: '\\Aa', name: 'f'}]",
            "aa\na",
            "[f:a]a\na",
        ),
        (&region(":"), ":xx\nx", ":[g:x]x\nx"),
        (&region(":\\n"), ":\nx", ":\n[g:x]"),
        ("patterns: [{match: 'a\\z', name: 'z'}]", "a", "a"),
    ]);
}

#[test]
fn includes_reach_repositories_and_other_grammars() {
    check(&[
        (
            "patterns: [{begin: '<', end: '>', patterns: [{include: '#shadow'}]}, {include: '#uses'}],
             repository: {uses: {include: '#a'}, a: {match: 'a', name: 'outer'},
                          shadow: {include: '#uses', repository: {a: {match: 'a', name: 'inner'}}}}",
            "a",
            "[inner:a]",
        ),
        (
            "patterns: [{include: 'guest'}, {include: 'guest#y'}, {match: 'x', name: 'x'}]",
            "<x>y",
            "[g:<][g/x:x][g:>][gy:y]",
        ),
        (
            "patterns: [{patterns: [{include: '#a'}], repository: {a: {match: 'a', name: 'inner'}}}], repository: {a: {match: 'a', name: 'outer'}}",
            "a",
            "[inner:a]",
        ),
        (
            "patterns: [{begin: 'a', end: 'b', name: 'r', patterns: [{include: 'absent'}, {include: '#no'}]}]",
            "ab",
            "ab",
        ),
        (
            "patterns: [{include: '#a'}, {match: 'x', name: 'x'}], repository: {a: {patterns: [{include: '$self'}]}}",
            "x",
            "[x:x]",
        ),
        (
            "patterns: [7, {match: '(', name: 'bad'}, {match: 3}, {match: 'x', name: 'x', captures: 'no'}]",
            "(x",
            "([x:x]",
        ),
    ]);
}

#[test]
fn an_injection_wins_a_tie_only_from_the_left() {
    let grammar = |selector: &str| {
        format!(
            "patterns: [{{begin: '<', end: '>', name: 'r', patterns: [{{match: 'a', name: 'own'}}]}}],
                 injections: {{'{selector}': {{patterns: [{{match: '[ab]', name: 'inj'}}]}}}}"
        )
    };
    check(&[
        (&grammar("s r"), "b<ab>", "b[r:<][r/own:a][r/inj:b][r:>]"),
        (&grammar("L:r"), "b<ab>", "b[r:<][r/inj:ab][r:>]"),
        (&grammar("s - r"), "b<b>", "[inj:b][r:<b>]"),
    ]);
}

#[test]
fn a_rule_that_makes_no_progress_gives_up_the_line() {
    check(&[
        (
            "patterns: [{match: '(?=a)', name: 'e'}, {match: 'b', name: 'b'}]",
            "bab\nb",
            "[b:b]ab\n[b:b]",
        ),
        (
            "patterns: [{begin: '(?=a)', end: '(?=a)', name: 'r'}]",
            "ab\nc",
            "[r:ab]\n[r:c]",
        ),
        (
            "patterns: [{begin: '(?=a)', end: 'z', name: 'r', patterns: [{include: '$self'}]}]",
            "az\nz.",
            "[r:az]\n[r:z].",
        ),
    ]);
}

#[test]
fn a_runaway_rule_leaves_only_its_own_line_plain() {
    let mut tokenizer =
        tokenizer(r"patterns: [{match: '^((a*)*\\2)*(?!\\1)b'}, {match: 'c', name: 'c'}]");
    tokenizer.time_limit = LEAST_TIME_LIMIT;
    let state = tokenizer
        .line(
            State::START,
            &format!("{}cb\n", "a".repeat(60)),
            &Cancel::new(),
        )
        .unwrap();
    assert_eq!((state, tokenizer.tokens().len()), (State::ROOT, 1));
    tokenizer.line(state, "xc\n", &Cancel::new()).unwrap();
    assert_eq!(tokenizer.tokens().len(), 2);
}

#[test]
fn rules_nested_past_the_limit_open_nothing() {
    let mut nested =
        tokenizer("patterns: [{begin: '<', end: '>', name: 'r', patterns: [{include: '$self'}]}]");
    let state = nested
        .line(
            State::START,
            &format!("{}\n", "<".repeat(5000)),
            &Cancel::new(),
        )
        .unwrap();
    assert_eq!(nested.scopes_in(state).names().len(), 1001);
}

#[test]
fn captures_are_tokenized_again_only_to_the_limit() {
    let recursive = marked(
        "patterns: [{match: 'a', captures: {'0': {name: 'c', patterns: [{include: '$self'}]}}}]",
        "a",
    );
    assert_eq!(recursive.matches('c').count(), 24);
}

#[test]
fn scopes_past_the_limit_are_dropped() {
    let named = marked("patterns: [{match: '.+', name: '$0'}]", &"a ".repeat(5000));
    assert_eq!(named.matches('/').count(), 2047);
}

#[test]
fn a_chain_of_includes_past_the_limit_is_cut_off() {
    let chain: String = (0..5000)
        .map(|link| format!("r{link}: {{include: '#r{}'}},", link + 1))
        .collect();
    check(&[(
        &format!(
            "patterns: [{{include: '#r0'}}], repository: {{{chain} r5000: {{match: 'a', name: 'x'}}}}"
        ),
        "a",
        "a",
    )]);
}
