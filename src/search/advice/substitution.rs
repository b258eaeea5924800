//! Takes apart a whole command of sed, Vim or Perl: `s/a/b/g`, `:%s/a/b/`, `sed -E 's/a/b/' file`.

use std::sync::LazyLock;

use lariat_engine::{Flavor, Regex, escape};

use super::reading::Reading;
use super::{Condition, flavors, sighting};

const DELIMITERS: [char; 10] = ['/', '#', '|', '@', '!', ':', ',', ';', '~', '%'];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Substitution {
    pub pattern: String,
    pub template: String,
    pub flavor: Flavor,
    pub ignore_case: bool,
    /// What the command would have left alone, and a search does not.
    pub difference: Option<&'static str>,
}

/// What stands before the `s`.
struct Opening<'a> {
    /// If the opening tells.
    flavor: Option<Flavor>,
    has_range: bool,
    /// From the first delimiter on.
    rest: &'a str,
}

impl Substitution {
    /// `usual` is the flavor to keep, if it reads the command in the same way.
    pub fn parse(command: &str, usual: Flavor) -> Option<Substitution> {
        let opening = opening(command.trim())?;
        let delimiter = opening.rest.chars().next()?;
        let parts = split(opening.rest.strip_prefix(DELIMITERS)?, delimiter);
        let (pattern, template, flags) = match parts[..] {
            [pattern, template, flags] => (pattern, template, flags),
            // Vim can do without the last delimiter.
            [pattern, template] if opening.flavor == Some(Flavor::Vim) => (pattern, template, ""),
            _ => return None,
        };
        let known_flags = match opening.flavor {
            Some(Flavor::Vim) => "giIce",
            _ => "giImMsx123456789",
        };
        if pattern.is_empty() || !flags.chars().all(|flag| known_flags.contains(flag)) {
            return None;
        }

        let perl_options: String = flags.matches(['s', 'x']).collect();
        let template = unescape(template, delimiter, &delimiter.to_string());
        let flavor = match opening.flavor {
            Some(flavor) => flavor,
            None if perl_options.is_empty() => likely_flavor(pattern, &template),
            None => Flavor::Pcre,
        };
        let mut pattern = unescape(pattern, delimiter, &escape(&delimiter.to_string(), flavor));
        if !perl_options.is_empty() {
            pattern.insert_str(0, &format!("(?{perl_options})"));
        }
        let is_plain = |text: &str| {
            text.chars()
                .all(|c| c.is_alphanumeric() || " _-,/".contains(c))
        };
        let difference = if opening.has_range {
            Some("on every line, not only in the range")
        } else if flags.contains('g') && !flags.contains(|c: char| c.is_ascii_digit()) {
            None
        } else {
            Some("on every match, not only on one in each line, unless you choose lines and nth")
        };
        Some(Substitution {
            // To Vim, `I` heeds case.
            ignore_case: flags.contains('i') || (flags.contains('I') && flavor != Flavor::Vim),
            flavor: if is_plain(&pattern) && is_plain(&template) {
                usual
            } else {
                flavor
            },
            pattern,
            template,
            difference,
        })
    }
}

fn opening(command: &str) -> Option<Opening<'_>> {
    static SHELL: LazyLock<Regex> = LazyLock::new(|| {
        let source =
            r#"\A(sed|perl)((?: +(?:-\S+|''))*) +(?|'s([^']+)'|"s([^"]+)"|s(\S+))(?: .*)?\z"#;
        Regex::new(source).expect("the tests paste a shell command")
    });
    if command.starts_with("sed ") || command.starts_with("perl ") {
        let parts = SHELL.captures(command).ok()??;
        let is_extended = |option: &str| match option.strip_prefix("--") {
            Some(name) => name == "regexp-extended",
            None => option
                .split('i')
                .next()
                .is_some_and(|flags| flags.contains(['E', 'r'])),
        };
        let flavor = match parts.text(1)? {
            "perl" => Flavor::Pcre,
            _ if parts.text(2)?.split(' ').any(is_extended) => Flavor::Ere,
            _ => Flavor::Sed,
        };
        return Some(Opening {
            flavor: Some(flavor),
            has_range: false,
            rest: &command[parts.span(3)?],
        });
    }
    let (before, rest) = command.split_once('s')?;
    let range = before.strip_prefix(':').unwrap_or(before);
    let is_vim = before.starts_with([':', '%']) || range == "'<,'>";
    let is_range = if is_vim {
        (range.chars()).all(|c| c.is_ascii_digit() || "%,.$+-'<>".contains(c))
    } else {
        range.is_empty()
    };
    is_range.then(|| Opening {
        flavor: is_vim.then_some(Flavor::Vim),
        has_range: is_vim && !matches!(range, "%" | "1,$"),
        rest,
    })
}

/// The parts between the delimiters that have no backslash.
fn split(text: &str, delimiter: char) -> Vec<&str> {
    let mut is_escaped = false;
    let is_delimiter = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        c == delimiter && !was_escaped
    };
    text.split(is_delimiter).collect()
}

/// A part that `split` gave has a backslash before each delimiter.
fn unescape(part: &str, delimiter: char, plain: &str) -> String {
    part.replace(&format!("\\{delimiter}"), plain)
}

/// A bare `s/a/b/` is sed's, unless it has what only `sed -E`, Perl or Vim would read.
fn likely_flavor(pattern: &str, template: &str) -> Flavor {
    let in_sed = Reading::new(pattern, template, Flavor::Sed);
    let sightings = sighting::find(&in_sed);
    let misread = || sightings.iter().filter(|seen| seen.is_misread);
    let certain: Vec<_> = misread()
        .filter(|seen| seen.condition == Condition::Always)
        .collect();
    let suspects = if certain.is_empty() {
        misread().collect()
    } else {
        certain
    };
    let flavors = flavors::for_suspects(&in_sed, &sightings, &suspects);
    flavors.first().copied().unwrap_or(Flavor::Sed)
}
