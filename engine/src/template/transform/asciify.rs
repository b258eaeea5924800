//! `/asciify`: strips accents and spells out Latin letters.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The spellings of the Latin letters and the punctuation that do not decompose into ASCII.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 36] = [
    ("Æ", "AE"), ("æ", "ae"), ("Œ", "OE"), ("œ", "oe"), ("Ø", "O"), ("ø", "o"), ("ẞ", "SS"), ("ß", "ss"),
    ("ÐĐ", "D"), ("ðđ", "d"), ("Þ", "TH"), ("þ", "th"), ("Ł", "L"), ("ł", "l"), ("Ħ", "H"), ("ħ", "h"),
    ("Ŧ", "T"), ("ŧ", "t"), ("Ŋ", "N"), ("ŋ", "n"), ("ı", "i"), ("ƒ", "f"), ("‘’‚′", "'"), ("“”„", "\""),
    ("‐–−", "-"), ("—", "--"), ("«", "<<"), ("»", ">>"), ("⁄÷", "/"), ("×", "x"), ("©", "(C)"), ("®", "(R)"),
    ("€", "EUR"), ("£", "GBP"), ("¡", "!"), ("¿", "?"),
];

/// Characters of other scripts have no spelling in ASCII, and stay as they are.
pub(super) fn asciify(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let start = out.len();
        for part in c.nfkd() {
            let is_accent_on_ascii =
                is_combining_mark(part) && out.ends_with(|base: char| base.is_ascii());
            match spelling(part) {
                Some(spelling) => out.push_str(spelling),
                None if is_accent_on_ascii => {}
                None => out.push(part),
            }
        }
        if !out[start..].is_ascii() {
            out.truncate(start);
            out.push(c);
        }
    }
    out
}

fn spelling(c: char) -> Option<&'static str> {
    if c.is_ascii() {
        return None;
    }
    let (_, spelling) = SPELLINGS.iter().find(|(chars, _)| chars.contains(c))?;
    Some(spelling)
}
