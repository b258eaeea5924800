//! Snippets whose stops offer a choice.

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
