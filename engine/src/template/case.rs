//! `\u`, `\l`, `\U`, `\L` and `\E`: writes output through the case changes in force.

use crate::{Flavor, SearchError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Upper,
    Lower,
}

/// How a language changes case. The tools map one character to one, as the C library does, so `ß` stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CaseRules {
    /// By the full mappings: `ß` becomes `SS`.
    Unicode,
    Boost,
    /// `\u` and `\l` wait past one empty group, but not past two.
    Sed,
    /// `\u` and `\l` wait past the line breaks and backslashes at the start of a group.
    Vim,
}

impl CaseRules {
    pub fn of(flavor: Flavor) -> Self {
        match flavor {
            Flavor::Boost => Self::Boost,
            Flavor::Sed | Flavor::Ere => Self::Sed,
            Flavor::Vim => Self::Vim,
            _ => Self::Unicode,
        }
    }
}

impl Case {
    /// `c` in this case, by the simple mapping.
    pub fn of_char(self, c: char) -> char {
        fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
            if chars.len() == 1 { chars.next() } else { None }
        }
        match (self, c) {
            // These are the letters whose full mapping is longer, but which have a simple one too.
            (Self::Lower, 'İ') => 'i',
            (Self::Upper, 'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ') => {
                char::from_u32(c as u32 + 8).unwrap_or(c)
            }
            (Self::Upper, 'ᾳ' | 'ῃ' | 'ῳ') => char::from_u32(c as u32 + 9).unwrap_or(c),
            (Self::Upper, _) => only(c.to_uppercase()).unwrap_or(c),
            (Self::Lower, _) => only(c.to_lowercase()).unwrap_or(c),
        }
    }

    /// Appends `text` in this case, by Unicode's full mappings: `ß` becomes `SS`.
    pub fn append(self, text: &str, out: &mut String) {
        if text.is_ascii() {
            let start = out.len();
            out.push_str(text);
            match self {
                Self::Upper => out[start..].make_ascii_uppercase(),
                Self::Lower => out[start..].make_ascii_lowercase(),
            }
            return;
        }
        match self {
            Self::Upper => out.extend(text.chars().flat_map(char::to_uppercase)),
            // Not character by character: a sigma depends on its place in the word.
            Self::Lower => out.push_str(&text.to_lowercase()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CaseChange {
    /// For the next character that is written.
    Next(Case),
    /// From here on.
    Start(Case),
    /// Ends the effect of [`Self::Start`].
    End,
    /// Ends the effect of both kinds.
    Reset,
}

impl CaseChange {
    pub fn from_letter(letter: char) -> Option<Self> {
        Some(match letter {
            'u' => Self::Next(Case::Upper),
            'l' => Self::Next(Case::Lower),
            'U' => Self::Start(Case::Upper),
            'L' => Self::Start(Case::Lower),
            'E' => Self::End,
            _ => return None,
        })
    }
}

/// A replacement as it is being written.
pub(super) struct CasedOutput<'a> {
    out: &'a mut String,
    /// The length that `out` may reach.
    limit: usize,
    rules: CaseRules,
    /// The case of the next character. It wins over `ongoing`.
    next: Option<Case>,
    next_has_passed_empty_group: bool,
    ongoing: Option<Case>,
}

impl<'a> CasedOutput<'a> {
    pub fn new(out: &'a mut String, limit: usize, rules: CaseRules) -> Self {
        Self {
            out,
            limit,
            rules,
            next: None,
            next_has_passed_empty_group: false,
            ongoing: None,
        }
    }

    /// How many more bytes may be written. It is an error if there have been too many.
    #[inline]
    pub fn room(&self) -> Result<usize, SearchError> {
        self.limit
            .checked_sub(self.out.len())
            .ok_or(SearchError::ReplacementTooLong)
    }

    pub fn change_case(&mut self, change: CaseChange) {
        match change {
            CaseChange::Next(case) => {
                self.next = Some(case);
                self.next_has_passed_empty_group = false;
            }
            CaseChange::Start(case) => self.ongoing = Some(case),
            CaseChange::End => self.ongoing = None,
            CaseChange::Reset => {
                self.next = None;
                self.ongoing = None;
            }
        }
    }

    #[inline]
    pub fn write(&mut self, text: &str) {
        match (self.next, self.ongoing) {
            (None, None) => self.out.push_str(text),
            (None, Some(case)) => self.append(case, text),
            (Some(case), _) => self.write_with_initial(text, case),
        }
    }

    /// Writes what `make` appends to a string. Unless a change of case is in force, that takes no copy.
    #[inline]
    pub fn write_made(&mut self, make: impl FnOnce(&mut String)) {
        if self.next.is_none() && self.ongoing.is_none() {
            return make(self.out);
        }
        let mut text = String::new();
        make(&mut text);
        self.write(&text);
    }

    #[inline]
    pub fn write_group(&mut self, text: &str) {
        match self.rules {
            CaseRules::Sed if text.is_empty() => {
                if self.next_has_passed_empty_group {
                    self.next = None;
                }
                self.next_has_passed_empty_group = true;
            }
            CaseRules::Vim => {
                let rest = text.trim_start_matches(['\n', '\\']);
                self.out.push_str(&text[..text.len() - rest.len()]);
                self.write(rest);
            }
            _ => self.write(text),
        }
    }

    /// Writes a group as VS Code does, character by character: `\u` and `\l` take one each, and `\U` and `\L` the rest.
    pub fn write_with_changes(&mut self, text: &str, mut changes: &[CaseChange]) {
        for c in text.chars() {
            let mut buffer = [0; 4];
            let c = c.encode_utf8(&mut buffer);
            match changes {
                [CaseChange::Next(case), later @ ..] => {
                    self.append(*case, c);
                    changes = later;
                }
                [CaseChange::Start(case), ..] => self.append(*case, c),
                _ => self.out.push_str(c),
            }
        }
    }

    fn append(&mut self, case: Case, text: &str) {
        if self.rules == CaseRules::Unicode || text.is_ascii() {
            case.append(text, self.out);
        } else {
            self.out.extend(text.chars().map(|c| case.of_char(c)));
        }
    }

    fn write_with_initial(&mut self, text: &str, case: Case) {
        let Some(first) = text.chars().next() else {
            return;
        };
        let (initial, rest) = text.split_at(first.len_utf8());
        self.append(case, initial);
        self.next = None;
        if self.rules == CaseRules::Unicode
            && self.ongoing == Some(Case::Lower)
            && rest.contains('Σ')
        {
            // The sigma is final or not by the letters before it, the first included.
            let lowered = text.to_lowercase();
            self.out
                .extend(lowered.chars().skip(first.to_lowercase().len()));
        } else {
            self.write(rest);
        }
    }
}
