//! `\u`, `\l`, `\U`, `\L` and `\E`: writes output through the case changes in force.

use crate::SearchError;

#[derive(Clone, Copy, Debug)]
pub(super) enum Case {
    Upper,
    Lower,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum CaseChange {
    /// For the next character.
    Next(Case),
    /// From here on, or no longer.
    All(Option<Case>),
    /// Drops both kinds.
    Reset,
}

impl CaseChange {
    pub fn from_letter(letter: char) -> Option<Self> {
        Some(match letter {
            'u' => Self::Next(Case::Upper),
            'l' => Self::Next(Case::Lower),
            'U' => Self::All(Some(Case::Upper)),
            'L' => Self::All(Some(Case::Lower)),
            'E' => Self::All(None),
            _ => return None,
        })
    }
}

impl Case {
    pub fn append(self, text: &str, out: &mut String) {
        let start = out.len();
        match self {
            _ if text.is_ascii() => {
                out.push_str(text);
                match self {
                    Self::Upper => out[start..].make_ascii_uppercase(),
                    Self::Lower => out[start..].make_ascii_lowercase(),
                }
            }
            Self::Upper => out.extend(text.chars().flat_map(char::to_uppercase)),
            // Not character by character: a sigma depends on its place in the word.
            Self::Lower => out.push_str(&text.to_lowercase()),
        }
    }
}

pub(super) struct Output<'a> {
    out: &'a mut String,
    /// The length that `out` may reach.
    limit: usize,
    next: Option<Case>,
    all: Option<Case>,
}

impl<'a> Output<'a> {
    pub fn new(out: &'a mut String, limit: usize) -> Self {
        Self {
            out,
            limit,
            next: None,
            all: None,
        }
    }

    /// How many more bytes may be written.
    #[inline]
    pub fn room(&self) -> Result<usize, SearchError> {
        self.limit
            .checked_sub(self.out.len())
            .ok_or(SearchError::ReplacementTooLong)
    }

    pub fn change(&mut self, change: CaseChange) {
        match change {
            CaseChange::Next(case) => self.next = Some(case),
            CaseChange::All(case) => self.all = case,
            CaseChange::Reset => (self.next, self.all) = (None, None),
        }
    }

    #[inline]
    pub fn write(&mut self, text: &str) {
        match (self.next, self.all) {
            (None, None) => self.out.push_str(text),
            (None, Some(all)) => all.append(text, self.out),
            (Some(next), _) => self.write_changing_first(text, next),
        }
    }

    fn write_changing_first(&mut self, text: &str, case: Case) {
        let Some(first) = text.chars().next() else {
            return;
        };
        let (initial, rest) = text.split_at(first.len_utf8());
        case.append(initial, self.out);
        self.next = None;
        if matches!(self.all, Some(Case::Lower)) && rest.contains('Σ') {
            // The sigma is final or not by the letters before it, the first included.
            self.out
                .extend(text.to_lowercase().chars().skip(first.to_lowercase().len()));
        } else {
            self.write(rest);
        }
    }
}
