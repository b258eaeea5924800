//! `\u`, `\l`, `\U`, `\L` and `\E`: writes output through the case changes in force.

use crate::SearchError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Upper,
    Lower,
}

impl Case {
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

#[derive(Clone, Copy, Debug)]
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
    /// The case of the next character. It wins over `ongoing`.
    next: Option<Case>,
    ongoing: Option<Case>,
}

impl<'a> CasedOutput<'a> {
    pub fn new(out: &'a mut String, limit: usize) -> Self {
        Self {
            out,
            limit,
            next: None,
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
            CaseChange::Next(case) => self.next = Some(case),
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
            (None, Some(case)) => case.append(text, self.out),
            (Some(case), _) => self.write_with_initial(text, case),
        }
    }

    fn write_with_initial(&mut self, text: &str, case: Case) {
        let Some(first) = text.chars().next() else {
            return;
        };
        let (initial, rest) = text.split_at(first.len_utf8());
        case.append(initial, self.out);
        self.next = None;
        if self.ongoing == Some(Case::Lower) && rest.contains('Σ') {
            // The sigma is final or not by the letters before it, the first included.
            let lowered = text.to_lowercase();
            self.out
                .extend(lowered.chars().skip(first.to_lowercase().len()));
        } else {
            self.write(rest);
        }
    }
}
