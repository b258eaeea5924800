//! Turns the globs of VS Code's `filenamePatterns` into regexes on a path.

use lariat_engine::{Flavor, escape};

/// As in VS Code, case does not count, and a glob without a slash matches the file's name in any folder.
pub(super) fn to_regex(glob: &str) -> String {
    let mut regex = String::new();
    let mut open_braces = 0;
    // The regex is anchored at any folder, which says the same.
    let mut rest = glob.trim_start_matches("**/").trim_start_matches('/');
    while let Some(ch) = rest.chars().next() {
        let starts_segment = regex.is_empty() || regex.ends_with('/');
        let (piece, length) = match ch {
            '*' if starts_segment && rest.starts_with("**/") => ("(?:.*/)?".to_owned(), 3),
            '*' if starts_segment && rest == "**" => (".*".to_owned(), 2),
            '*' => ("[^/]*".to_owned(), 1),
            '?' => ("[^/]".to_owned(), 1),
            '[' if let Some(class) = class(rest) => class,
            '{' if rest.matches('}').count() > open_braces => {
                open_braces += 1;
                ("(?:".to_owned(), 1)
            }
            '}' if open_braces > 0 => {
                open_braces -= 1;
                (")".to_owned(), 1)
            }
            ',' if open_braces > 0 => ("|".to_owned(), 1),
            '/' => ("/".to_owned(), 1),
            _ => (escape(&ch.to_string(), Flavor::TextMate), ch.len_utf8()),
        };
        regex += &piece;
        rest = &rest[length..];
    }
    format!("(?:^|/)(?i:{regex}{})$", ")".repeat(open_braces))
}

/// The regex for a leading `[a-z]` or `[!a-z]`, and the length of that. `None` if it is not closed, or not valid.
fn class(glob: &str) -> Option<(String, usize)> {
    let inside = glob.strip_prefix('[')?;
    let (opener, inside) = match inside.strip_prefix(['!', '^']) {
        Some(inside) => ("[^/", inside),
        None => ("[", inside),
    };
    // A bracket in first place is a member.
    let (end, _) = inside.match_indices(']').find(|&(at, _)| at > 0)?;
    let members: Vec<char> = inside[..end].chars().collect();
    let mut regex = opener.to_owned();
    for (index, &member) in members.iter().enumerate() {
        let is_range = member == '-' && index > 0 && index + 1 < members.len();
        if is_range && members[index - 1] > members[index + 1] {
            return None;
        }
        if member.is_ascii_punctuation() && !is_range {
            regex.push('\\');
        }
        regex.push(member);
    }
    Some((regex + "]", glob.len() - inside.len() + end + 1))
}

#[cfg(test)]
mod tests {
    use lariat_engine::RegexBuilder;

    use super::*;

    #[test]
    fn globs_match_as_in_vs_code() {
        for (glob, matching, other) in [
            ("*.log.?", "/a/b.log.1", "/a.log.1/b"),
            ("compose.*.yml", "Compose.dev.YML", "xcompose.dev.yml"),
            ("**/.cursor/**/*.mdc", "/p/.cursor/a.mdc", "/p/cursor/a.mdc"),
            ("**/rules/**", "/p/rules/a/b", "/p/rules"),
            ("*.{a,b{1,2}}", "x.b2", "x.b"),
            ("file[0-9].[!c]", "file7.h", "file7.c"),
            ("[]-]x", "-x", "ax"),
            ("a[z-a]{b", "a[z-a]{b", "ab"),
        ] {
            let regex = RegexBuilder::new(&to_regex(glob))
                .flavor(Flavor::TextMate)
                .build();
            let regex = regex.unwrap();
            assert!(regex.is_match(matching).unwrap(), "{glob} on {matching}");
            assert!(!regex.is_match(other).unwrap(), "{glob} on {other}");
        }
    }
}
