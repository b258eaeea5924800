//! What `pcre` templates add to TextMate's: variables, `$calc` and more transforms.

use lariat_engine::Flavor::*;
use lariat_engine::{SearchError, Template, Translation, explain_template};

use crate::{regex, replace};

/// The template's result for a text that is one match.
fn expanded(template: &str, text: &str) -> Result<String, SearchError> {
    let regex = regex(Pcre, r"(?s)\A.*");
    regex.replace_all(text, &Template::new(template, &regex).unwrap())
}

#[test]
fn variables_work_wherever_a_group_does() {
    for (pattern, template, expected) in [
        ("x", "$index/${serial}th/$line", "1/1th/1 2/2th/1\n3/3th/2"),
        ("x", "${index/2/two/}${path:-none}", "1 two\n3"),
        ("x", "${0/x/$calc($index * $line)/}", "1 2\n6"),
        ("(?<index>x)", "$index$line", "x1 x1\nx2"),
        ("(?<calc>x)", "$calc(1)", "x(1) x(1)\nx(1)"),
    ] {
        assert_eq!(
            replace(Pcre, pattern, template, "x x\nx").unwrap(),
            expected
        );
    }
    assert_eq!(
        replace(TextMate, "x", "$index$calc(1)", "x").unwrap(),
        "(1)"
    );
}

#[test]
fn arithmetic_is_exact_in_decimals() {
    for (expression, text, expected) in [
        ("$0 * 3 + 1", "0.1", "1.3"),
        ("1 + 2 * (3 - -$0) % 5 / 4", "1", "1.75"),
        ("$0 - 1 - 1", " +007 ", "5"),
        ("$0 * 2", "1.50", "3"),
        ("$0 * -1", "0", "0"),
        ("$0 + 1", "18446744073709551616", "18446744073709551617"),
        ("$0 + 1e-2", "1.5E3", "1500.01"),
        ("$0 + .5", "0xFF", "255.5"),
        ("$0 / 1000", "-5", "-0.005"),
        ("round($0) + round(-$0)", "2.5", "0"),
        ("round($0, 1) + round($0, -2)", "1250.25", "2550.3"),
        ("floor($0) * ceil($0) * abs($0)", "-1.5", "3"),
        ("min($0, 3, 9) + max($0, 3)", "5", "8"),
        ("len($0)", "né", "2"),
        ("${0/,//g} + \\0 * 0", "1", "1"),
        ("$0, %03d", "-7.9", "-07"),
        ("$0, %.2f", "0.125", "0.13"),
        ("$0, %.2f", "-0.001", "0.00"),
        ("$0, %+8.1f%%", "12", "   +12.0%"),
        ("$0, '(%-4d) '", "12", "(12  ) "),
        ("$0, %#06x", "255", "0x00ff"),
        ("$0, %.4b", "5", "0101"),
        ("$0, %.1e", "-0.00996", "-1.0e-02"),
        ("$0, %e", "0", "0.000000e+00"),
    ] {
        let result = expanded(&format!("$calc({expression})"), text);
        assert_eq!(result.as_deref(), Ok(expected), "{expression} of {text}");
    }
    assert_eq!(expanded(r"\U$calc($0, %x)", "255").unwrap(), "FF");
}

#[test]
fn a_calculation_that_has_no_answer_is_an_error() {
    for text in [
        "", "x", "1+1", "1,000", "1_0", "1.2.3", "-", ".", "1e", "0x", "--1", "٣",
    ] {
        assert_eq!(
            expanded("$calc($0)", text),
            Err(SearchError::NotANumber),
            "{text}"
        );
    }
    for text in ["1e28", "1e99999999999", "1e-40", &"9".repeat(50)] {
        assert_eq!(
            expanded("$calc($0 * 10)", text),
            Err(SearchError::Overflow),
            "{text}"
        );
    }
    for template in ["$calc(1 / $0)", "$calc(1 % $0)"] {
        assert_eq!(expanded(template, "0.0"), Err(SearchError::DivisionByZero));
    }
}

#[test]
fn a_mistake_in_a_calculation_is_marked() {
    for (template, marked) in [
        ("$calc(1 +)", ")"),
        ("$calc(1 2)", "2"),
        ("$calc(1", ""),
        ("$calc(index)", "index"),
        ("$calc($2)", "$2"),
        ("$calc(abs(1, 2))", "abs(1, 2)"),
        ("$calc(len(1))", "1"),
        ("$calc(1, %q)", "%q"),
        ("$calc(1, %d%d)", "%d%d"),
        ("$calc(1, %9999d)", "%9999d"),
        ("$calc", "$calc"),
    ] {
        let error = replace(Pcre, "x", template, "").unwrap_err();
        assert_eq!(&template[error.span()], marked, "{template}");
    }
    for opener in ["(", "-", "abs(", "$calc("] {
        let deep = format!("$calc({}", opener.repeat(10_000));
        assert!(
            replace(Pcre, "x", &deep, "")
                .unwrap_err()
                .message()
                .contains("nests")
        );
    }
}

#[test]
fn names_and_encodings_are_transformed() {
    for (transforms, text, expected) in [
        ("camelcase", "MAX_LINE length", "maxLineLength"),
        ("pascalcase", "parse-url", "ParseUrl"),
        ("snakecase", "XMLHttpRequest", "xml_http_request"),
        ("snakecase/upcase", "maxÉtage", "MAX_ÉTAGE"),
        ("upcase/kebabcase", "a b", "a-b"),
        ("trim/urlencode", "\t a b\n", "a%20b"),
        ("urldecode", "a%20%C3%A9+%FF%4%", "a é+%FF%4%"),
        ("htmlencode", "<a b='&\">", "&lt;a b=&#39;&amp;&quot;&gt;"),
        (
            "htmldecode",
            "&amp;lt; &eacute;&#x41;&#66; &no; &",
            "&lt; éAB &no; &",
        ),
        ("jsonencode", "\"é\\\n\x01", r#"\"é\\\n\u0001"#),
        (
            "jsondecode",
            r"\u00e9\ud83d\ude00\\n\/\t\ud83d\q\",
            "é😀\\n/\t\\ud83d\\q\\",
        ),
    ] {
        let result = expanded(&format!("${{0:/{transforms}}}"), text);
        assert_eq!(result.unwrap(), expected, "{transforms}");
    }
}

#[test]
fn an_unknown_transform_stays_text_and_is_pointed_out() {
    for (flavor, source, name) in [
        (Pcre, "${0:/trim/camel_case}", "camel_case"),
        (TextMate, "${0:/camelcase}", "camelcase"),
    ] {
        let template = Template::new(source, &regex(flavor, "x")).unwrap();
        assert_eq!(&source[template.unknown_transforms()[0].clone()], name);
        assert_eq!(replace(flavor, "x", source, "x").unwrap(), source);
    }
}

#[test]
fn they_are_explained_and_never_translated_away() {
    let explanation =
        explain_template("${filename:/trim}$calc($0 + 1)", &regex(Pcre, "x")).unwrap();
    let lines: Vec<_> = explanation.lines().iter().map(|line| &line.text).collect();
    assert_eq!(
        lines,
        [
            "the file's name, without white space at its ends",
            "the result of \"$0 + 1\""
        ]
    );
    for template in ["$index", "${line:+a}", "$calc(1)", "${0:/trim}"] {
        let translation = Translation::exact("x", Pcre, TextMate).unwrap();
        assert!(translation.with_template(template).is_err(), "{template}");
    }
}

#[test]
fn no_numbers_make_a_calculation_panic() {
    let numbers = [
        "0",
        "-1",
        "7",
        "0.1",
        "28",
        "-29",
        "1e-28",
        "4294967296",
        "0.9999999999999999999999999999",
        "79228162514264337593543950335",
        "-7.9228162514264337593543950335",
    ];
    let operations = [
        "$1 + $2",
        "$1 * $2",
        "$1 / $2",
        "$1 % $2",
        "round($1, $2)",
        "ceil($1) - floor($2)",
    ];
    let regex = regex(Pcre, "(.*) (.*)");
    for operation in operations {
        for format in ["", ", %.0e", ", %.40e", ", %.40f", ", %.0f", ", %#040b"] {
            let template = Template::new(&format!("$calc({operation}{format})"), &regex).unwrap();
            for (left, right) in numbers
                .iter()
                .flat_map(|left| numbers.map(|right| (left, right)))
            {
                let result = regex.replace_all(&format!("{left} {right}"), &template);
                assert_ne!(result, Err(SearchError::NotANumber));
            }
        }
    }
}
