//! The named classes and the numbered characters of the `vim` flavor. Those that depend on one of Vim's options have
//! its default.

use crate::charset::CharSet;
use crate::syntax::ast::{NamedClass, Polarity};
use crate::syntax::cursor::Cursor;
use crate::syntax::named_classes::{PosixClass, table};
use crate::unicode::normalization::decomposed;
use crate::unicode::tables::{Table, binary};
use crate::unicode::{WordKind, word_set};

static IDENTIFIER: Table = &[
    ('0', '9'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('µ', 'µ'),
    ('À', 'ÿ'),
];

static FILE_NAME: Table = &[
    ('#', '%'),
    ('+', '9'),
    ('=', '='),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('~', '~'),
    ('\u{a0}', char::MAX),
];

static UNPRINTABLE: Table = &[
    ('\0', '\x1f'),
    ('\x7f', '\u{9f}'),
    ('\u{70f}', '\u{70f}'),
    ('\u{180b}', '\u{180e}'),
    ('\u{200b}', '\u{200f}'),
    ('\u{202a}', '\u{202e}'),
    ('\u{2060}', '\u{206f}'),
    ('\u{feff}', '\u{feff}'),
    ('\u{fff9}', '\u{fffb}'),
    ('\u{fffe}', '\u{ffff}'),
];

/// The class of `\s`, `\K` and the like. It may still have an LF.
pub(super) fn shorthand(letter: char) -> Option<NamedClass> {
    let class = match letter.to_ascii_lowercase() {
        'i' | 'k' | 'f' | 'p' => return Some(by_option(letter)),
        's' => PosixClass::Blank.ascii(),
        'd' => PosixClass::Digit.ascii(),
        'x' => PosixClass::Xdigit.ascii(),
        'o' => NamedClass::new("an octal digit", CharSet::range('0', '7')),
        'w' => NamedClass::new("an ASCII word character", word_set(WordKind::Ascii)),
        'h' => NamedClass::new(
            "an ASCII letter or underscore",
            table(&[('A', 'Z'), ('_', '_'), ('a', 'z')]),
        ),
        'a' => NamedClass::new("an ASCII letter", PosixClass::Alpha.ascii().chars),
        'l' => NamedClass::new("a lower-case ASCII letter", CharSet::range('a', 'z')),
        'u' => NamedClass::new("an upper-case ASCII letter", CharSet::range('A', 'Z')),
        _ => return None,
    };
    Some(class.with_polarity(Polarity::of_letter(letter)))
}

/// The classes of `isident`, `iskeyword`, `isfname` and `isprint`. A capital does not negate them, but drops the digits.
fn by_option(letter: char) -> NamedClass {
    let (description, chars) = match letter.to_ascii_lowercase() {
        'i' => ("an identifier character", table(IDENTIFIER)),
        'k' => ("a keyword character", word_set(WordKind::Keyword)),
        'f' => ("a file name character", table(FILE_NAME)),
        _ => ("a printable character", table(UNPRINTABLE).negate()),
    };
    if letter.is_ascii_uppercase() {
        NamedClass::new(
            format!("{description} other than a digit"),
            chars.without(&CharSet::range('0', '9')),
        )
    } else {
        NamedClass::new(description, chars)
    }
}

pub(super) fn with_line_break(class: NamedClass) -> NamedClass {
    let description = match class.polarity {
        Polarity::Positive => format!("{} or a line break", class.description).into(),
        Polarity::Negative => class.description,
    };
    NamedClass {
        chars: class.chars.union(&CharSet::single('\n')),
        description,
        polarity: class.polarity,
    }
}

/// The class of `[:name:]`.
pub(super) fn named(name: &str) -> Option<NamedClass> {
    let single = |description, c| NamedClass::new(description, CharSet::single(c));
    // A letter counts if it has another case, and so does `ß`.
    let cased = |class: PosixClass, category| {
        class.with_chars(table(category).intersect(&table(binary::CHANGES_WHEN_CASEMAPPED)))
    };
    Some(match name {
        "return" => single("a carriage return", '\r'),
        "tab" => single("a tab", '\t'),
        "escape" => single("an escape", '\x1b'),
        "backspace" => single("a backspace", '\x08'),
        "ident" => by_option('i'),
        "keyword" => by_option('k'),
        "fname" => by_option('f'),
        "print" => by_option('p'),
        "lower" => cased(PosixClass::Lower, binary::LOWERCASE),
        "upper" => cased(PosixClass::Upper, binary::UPPERCASE),
        "ascii" | "word" => return None,
        _ => PosixClass::from_name(name)?.ascii(),
    })
}

/// The class of `[=c=]`: the Latin letters that are `c` but for their accents.
pub(super) fn equivalents(c: char) -> NamedClass {
    /// Letters with a stroke or a hook, which do not decompose, each after its plain letter.
    const STROKED: &str = "AȺ aᶏẚⱥ BƁɃ bƀɓᵬᶀ CƇȻꞒ cƈȼꞓꞔ DĐƊ dđɗᵭᶁᶑ EɆ eɇᶒ FƑꞘ fƒᵮᶂꞙ GƓǤꞠ gǥɠᶃꞡ HĦⱧ hħⱨꞕ IƗ iɨᶖ \
        JɈ jɉ KƘⱩꝀ kƙᶄⱪꝁ LĿŁȽⱠ lŀłƚⱡ mᵯ NꞤ nŉᵰᶇꞥ OØƟǾ oøǿɵ PƤⱣ pƥᵱᵽᶈ QɊ qɋʠ RɌⱤꞦ rɍɽᵲᵳᶉꞧ SⱾꞨ sȿᵴᶊꞩ TŦƬƮȾ tŧƫƭʈᵵⱦ \
        UɄ uʉᵾᶙ VƲ vʋᶌ YƳɎ yƴɏ ZƵⱫ zƶᵶᶎⱬ";
    let stroked_like = |c: char| STROKED.split(' ').find(|letters| letters.contains(c));
    let base =
        stroked_like(c).map_or_else(|| decomposed(c).next(), |letters| letters.chars().next());
    let description = format!("\"{}\" with any accents", c.escape_debug());
    let Some(base) = base.filter(char::is_ascii_alphabetic) else {
        return NamedClass::new(description, CharSet::single(c));
    };
    let latin = ('A'..='\u{24f}').chain('\u{1e00}'..='\u{1eff}');
    let accented = latin.filter(|&letter| decomposed(letter).next() == Some(base));
    let stroked = stroked_like(base).unwrap_or_default().chars();
    NamedClass::new(description, accented.chain(stroked).collect())
}

/// The control character of `\e`, `\t`, `\r` or `\b`.
pub(super) fn control(letter: char) -> Option<char> {
    match letter {
        'e' => Some('\x1b'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'b' => Some('\x08'),
        _ => None,
    }
}

/// Reads the number after `d`, `o`, `x`, `u` or `U`.
pub(super) fn numbered(input: &mut Cursor, letter: char) -> Option<u32> {
    let point = match letter {
        'd' => input.number(10),
        'o' => input.octal_byte(),
        'x' => input.digits(16, 2),
        'u' => input.digits(16, 4),
        'U' => input.digits(16, 8),
        _ => None,
    };
    point.filter(|&point| point <= i32::MAX as u32)
}

/// Inside a line Vim keeps NUL as the character 10, so that number means NUL and never a line break.
pub(super) fn in_buffer(point: u32) -> u32 {
    if point == '\n'.into() { 0 } else { point }
}
