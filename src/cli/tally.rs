//! What a scan has come to, and what the user must be told beside its results.

use super::invocation::Invocation;
use super::output::{tell, tell_each};
use super::status::Status;
use crate::file::Encoding;
use crate::search::Caveats;
use crate::text::counted;

/// More files with a guessed encoding than this are counted, and not named.
const MOST_NAMED: usize = 20;

#[derive(Default)]
pub struct Tally {
    pub matches: usize,
    /// Those with a match.
    pub files: usize,
    pub has_failures: bool,
    /// The template gave no text for some match, as when a `$calc` meets a word.
    pub has_template_failures: bool,
    pub has_printed: bool,
    pub caveats: Caveats,
}

impl Tally {
    /// `unit` is what was counted.
    pub fn summary(&self, unit: &str) -> String {
        let matches = counted(self.matches, unit);
        format!("{matches} in {}", counted(self.files, "file"))
    }

    pub fn status(&self) -> Status {
        if self.has_failures {
            Status::Failed
        } else {
            Status::Done
        }
    }

    /// Says what may have hidden a match, each with its remedy.
    pub fn tell_caveats(&self, invocation: &Invocation) {
        let caveats = &self.caveats;
        if let Some(skipped) = caveats.describe_skipped()
            && invocation.summarizes
        {
            let remedy = match (caveats.binary, caveats.compressed) {
                (_, 0) => "--binary searches binary files",
                (0, _) => "find -z searches gzip and zstd files, and others must be unpacked",
                _ => "--binary searches binary files, and find -z searches gzip and zstd files",
            };
            tell(&format!("{skipped}; {remedy}"));
        }
        if caveats.searched_packed > 0 {
            let files = counted(caveats.searched_packed, "compressed file");
            tell(&format!(
                "searched {files} without unpacking; use find -z for gzip and zstd, or pipe it through zcat or the like"
            ));
        }
        if let Some((first, others)) = caveats.other_spellings.split_first() {
            let mut files = first.display().to_string();
            if !others.is_empty() {
                files += &format!(" and {}", counted(others.len(), "more file"));
            }
            tell_each([format!(
                "accents are composed in another way in {files}; --normalize matches those too"
            )]);
        }
        if caveats.without_scopes > 0 {
            let files = counted(caveats.without_scopes, "file");
            tell(&format!(
                "the pattern occurs in {files} of no known language, and so without scopes; --language names one"
            ));
        }
        let named = caveats.guessed.iter().take(MOST_NAMED);
        tell_each(named.map(|(path, encoding)| {
            let doubt = if *encoding == Encoding::UTF_8 {
                "it has bytes that are not UTF-8, but was read as"
            } else {
                "it is not UTF-8, and was taken for"
            };
            format!(
                "{}: {doubt} {encoding}; --encoding names another",
                path.display()
            )
        }));
        if caveats.guessed.len() > MOST_NAMED {
            let more = counted(caveats.guessed.len() - MOST_NAMED, "more file");
            tell(&format!("the encoding of {more} was guessed too"));
        }
    }
}
