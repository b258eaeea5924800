//! The words for the Unicode properties that `\p{…}` names, in any flavor's spelling.

use std::borrow::Cow;

use crate::unicode::property::loose;
use crate::unicode::tables::{Index, bidi, scripts};

/// General categories, yes-or-no properties, and the flavors' own classes, each under its loose names.
#[rustfmt::skip]
const WORDS: &[(&str, &str)] = &[
    ("l letter", "a letter"),
    ("lu uppercaseletter", "an upper-case letter"),
    ("ll lowercaseletter", "a lower-case letter"),
    ("lt titlecaseletter titlecase", "a title-case letter, such as \"ǅ\""),
    ("lc l& casedletter", "a letter that has case"),
    ("lm modifierletter", "a modifier letter, such as \"ʰ\""),
    ("lo otherletter", "a letter without case"),
    ("m mark combiningmark", "an accent or other combining mark"),
    ("mn nonspacingmark", "a combining mark that takes no space"),
    ("mc spacingmark", "a combining mark that takes space"),
    ("me enclosingmark", "an enclosing mark"),
    ("n number", "a digit or other numeral"),
    ("nd decimalnumber", "a digit"),
    ("nl letternumber", "a numeral made of letters, such as \"Ⅳ\""),
    ("no othernumber", "a numeral such as \"½\" or \"²\""),
    ("p punctuation", "a punctuation mark"),
    ("pc connectorpunctuation", "an underscore or similar connector"),
    ("pd dashpunctuation", "a dash or hyphen"),
    ("ps openpunctuation", "an opening bracket"),
    ("pe closepunctuation", "a closing bracket"),
    ("pi initialpunctuation", "an opening quotation mark"),
    ("pf finalpunctuation", "a closing quotation mark"),
    ("po otherpunctuation", "a punctuation mark such as \".\" or \"!\""),
    ("s symbol", "a symbol"),
    ("sc currencysymbol", "a currency sign"),
    ("sm mathsymbol", "a mathematical symbol"),
    ("sk modifiersymbol", "an accent that stands alone, such as \"^\""),
    ("so othersymbol", "a symbol such as \"©\" or an emoji"),
    ("z separator spacechar", "a space, or a line or paragraph separator"),
    ("zs spaceseparator", "a space of any width"),
    ("zl lineseparator", "the line separator"),
    ("zp paragraphseparator", "the paragraph separator"),
    ("c other", "a control, format, private or unassigned character"),
    ("cc control isocontrol", "a control character"),
    ("cf format", "an invisible format character"),
    ("cn unassigned", "an unassigned code point"),
    ("co privateuse", "a character for private use"),
    ("cs surrogate", "a surrogate, which no text holds"),
    ("any all", "any character"),
    ("assigned defined", "an assigned character"),
    ("l1", "a Latin-1 character"),
    ("ld xan letterordigit", "a letter or digit"),
    ("xwd", "a word character"),
    ("xuc", "a character that C++ can write as a universal character name"),
    ("whitespace wspace xsp xps", "white space"),
    ("alphabetic", "a letter"),
    ("lowercase", "a lower-case letter"),
    ("uppercase", "an upper-case letter"),
    ("digit", "a digit"),
    ("asciihexdigit ahex", "a hexadecimal digit"),
    ("hexdigit hex", "a hexadecimal digit of any width"),
    ("bidicontrol bidic", "a character that controls the direction of text"),
    ("bidimirrored bidim mirrored", "a character that is mirrored in right-to-left text"),
    ("cased", "a character that has case"),
    ("caseignorable ci", "a character that changes of case pass over"),
    ("changeswhencasefolded cwcf", "a character that case folding changes"),
    ("changeswhencasemapped cwcm", "a character that has another case"),
    ("changeswhenlowercased cwl", "a character that changes in lower case"),
    ("changeswhentitlecased cwt", "a character that changes in title case"),
    ("changeswhenuppercased cwu", "a character that changes in upper case"),
    ("dash", "a dash, hyphen or minus sign"),
    ("deprecated dep", "a deprecated character"),
    ("defaultignorablecodepoint di", "a character that is normally not shown"),
    ("diacritic dia", "a diacritic"),
    ("emoji", "an emoji, or a digit, \"#\" or \"*\""),
    ("emojipresentation epres", "a character that is shown as an emoji by default"),
    ("emojimodifier emod", "a skin tone for emoji"),
    ("emojimodifierbase ebase", "an emoji that takes a skin tone"),
    ("emojicomponent ecomp", "a part of an emoji sequence"),
    ("extendedpictographic extpict", "an emoji or other pictograph"),
    ("extender ext", "a character that lengthens or repeats the one before"),
    ("graphemebase grbase", "a character that can carry accents"),
    ("graphemeextend grext", "a character that attaches to the one before"),
    ("graphemelink grlink", "a virama, which joins consonants"),
    ("idstart ids xidstart xids unicodeidentifierstart", "a character that can start an identifier"),
    ("idcontinue idc xidcontinue xidc unicodeidentifierpart", "a character that can be part of an identifier"),
    ("javaidentifierstart", "a character that can start a Java identifier"),
    ("javaidentifierpart", "a character that can be part of a Java identifier"),
    ("identifierignorable", "a character that is ignored in an identifier"),
    ("idcompatmathstart", "a mathematical sign that can start an identifier"),
    ("idcompatmathcontinue", "a mathematical sign that can be part of an identifier"),
    ("ideographic ideo", "an ideograph"),
    ("unifiedideograph uideo", "a unified CJK ideograph"),
    ("radical", "a CJK radical"),
    ("idsunaryoperator idsu", "a sign that describes an ideograph by one part"),
    ("idsbinaryoperator idsb", "a sign that describes an ideograph by two parts"),
    ("idstrinaryoperator idst", "a sign that describes an ideograph by three parts"),
    ("joincontrol joinc", "a zero-width joiner or non-joiner"),
    ("logicalorderexception loe", "a vowel that is written before its consonant"),
    ("math", "a character used in mathematics"),
    ("modifiercombiningmark mcm", "an Arabic mark that modifies its letter"),
    ("noncharactercodepoint nchar", "a code point that is reserved as no character"),
    ("patternsyntax patsyn", "a character that is reserved for syntax"),
    ("patternwhitespace patws", "white space in source code"),
    ("prependedconcatenationmark pcm", "a sign that spans the digits after it"),
    ("quotationmark qmark", "a quotation mark"),
    ("regionalindicator ri", "half of a flag emoji"),
    ("softdotted sd", "a letter that loses its dot under an accent, such as \"i\""),
    ("sentenceterminal sterm", "a mark that ends a sentence"),
    ("terminalpunctuation term", "a mark that ends a sentence or clause"),
    ("variationselector vs", "a variation selector"),
];

/// What a member of the property is. `name` is one that some flavor has accepted.
pub(super) fn describe(name: &str) -> Cow<'static, str> {
    let name = name.trim();
    if let Some((kind, value)) = name.split_once(['=', ':']) {
        return match loose(kind).as_str() {
            "gc" | "generalcategory" => describe(value),
            "blk" | "block" => block(value),
            "bc" | "bidiclass" => direction(value),
            _ => script(value),
        };
    }
    let key = loose(name);
    let unprefixed = key.strip_prefix("is").or(key.strip_prefix("java"));
    if let Some(words) = words_for(&key).or_else(|| words_for(unprefixed?)) {
        return words.into();
    }
    let after = |prefix: &str| name.get(prefix.len()..).filter(|_| key.starts_with(prefix));
    if full_name(scripts::BY_NAME, &key).is_some() {
        script(name)
    } else if let Some(value) = after("in") {
        block(value)
    } else if let Some(value) = after("bidi") {
        direction(value)
    } else {
        script(after("is").unwrap_or(name))
    }
}

fn words_for(key: &str) -> Option<&'static str> {
    let (_, words) = WORDS.iter().find(|(names, _)| has_name(names, key))?;
    Some(words)
}

/// The first of the names that `key` is one of.
fn full_name(index: Index, key: &str) -> Option<&'static str> {
    let (names, _) = index.iter().find(|(names, _)| has_name(names, key))?;
    names.split(' ').next()
}

fn has_name(names: &str, key: &str) -> bool {
    names
        .as_bytes()
        .split(|&byte| byte == b' ')
        .any(|name| name == key.as_bytes())
}

/// A script may be given by its code of four letters.
fn script(name: &str) -> Cow<'static, str> {
    let key = loose(name);
    let name = full_name(scripts::BY_NAME, &key)
        .filter(|&full| full != key)
        .unwrap_or(name);
    match loose(name).as_str() {
        "common" => "a character that many scripts share".into(),
        "inherited" => "a mark that takes the script of its letter".into(),
        _ => format!("a character of the {} script", title(name)).into(),
    }
}

fn block(name: &str) -> Cow<'static, str> {
    format!("a character in the Unicode block {}", title(name)).into()
}

fn direction(name: &str) -> Cow<'static, str> {
    let words = match full_name(bidi::BY_NAME, &loose(name)).unwrap_or_default() {
        "lefttoright" => "a left-to-right character",
        "righttoleft" => "a right-to-left character other than Arabic",
        "arabicletter" => "a right-to-left Arabic character",
        "arabicnumber" => "an Arabic number",
        "europeannumber" => "a European number",
        "europeanseparator" => "a plus or minus sign",
        "europeanterminator" => "a sign that goes with a number",
        "commonseparator" => "a separator in numbers",
        "paragraphseparator" => "a paragraph separator",
        "segmentseparator" => "a tab or other segment separator",
        "whitespace" => "white space",
        "nonspacingmark" => "a combining mark",
        "boundaryneutral" => "an ignored character",
        "otherneutral" => "a neutral character",
        _ => "a control of direction",
    };
    format!("{words}, by its bidirectional class").into()
}

/// `old_italic` and `OldItalic` become `Old Italic`.
fn title(name: &str) -> String {
    let mut title = String::new();
    let mut previous = ' ';
    for c in name
        .trim_matches([' ', '_', '-'])
        .chars()
        .filter(|c| !c.is_control())
    {
        let c = if c == '_' { ' ' } else { c };
        if c.is_ascii_uppercase() && (previous.is_ascii_lowercase() || previous.is_ascii_digit()) {
            title.push(' ');
        }
        title.push(if previous == ' ' {
            c.to_ascii_uppercase()
        } else {
            c
        });
        previous = c;
    }
    title
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unicode::tables::{binary, categories};

    #[test]
    fn every_category_and_binary_property_has_words() {
        for (names, _) in categories::BY_NAME.iter().chain(binary::BY_NAME) {
            let is_posix =
                |name| ["cntrl", "punct", "alpha", "lower", "upper", "space"].contains(&name);
            for name in names.split(' ').filter(|&name| !is_posix(name)) {
                assert!(words_for(name).is_some(), "{name}");
            }
        }
    }
}
