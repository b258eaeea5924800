//! lariat's engine and its peers, behind one trait.

use anyhow::Result;
use lariat_engine::Haystack;

use super::workload::{Pattern, Tally};

pub trait Engine: Sized {
    fn compile(pattern: &Pattern) -> Result<Self>;

    fn count(&mut self, tally: Tally, text: &str) -> Result<usize>;

    /// Puts the text in the form that is searched. That is not timed.
    fn prepare(&mut self, _text: &str) {}

    fn count_in_prepared(&mut self, tally: Tally, text: &str) -> Result<usize> {
        self.count(tally, text)
    }
}

pub struct Lariat(lariat_engine::Regex);

impl Lariat {
    fn count_in<H: Haystack + ?Sized>(&self, tally: Tally, text: &H) -> Result<usize> {
        let mut searcher = self.0.searcher(text);
        let mut count = 0;
        while let Some(span) = searcher.next_match()? {
            count += match tally {
                Tally::Any => return Ok(1),
                Tally::Matches => 1,
                Tally::MatchedBytes => span.len(),
                Tally::Groups => {
                    let groups = searcher.captures()?;
                    (0..groups.len()).filter_map(|it| groups.span(it)).count()
                }
            };
        }
        Ok(count)
    }
}

impl Engine for Lariat {
    fn compile(pattern: &Pattern) -> Result<Self> {
        // For the peers, `^` and `$` are the ends of the text unless the pattern says `(?m)`.
        let source = format!("(?-m){}", pattern.source);
        let mut builder = lariat_engine::RegexBuilder::new(&source);
        Ok(Lariat(builder.ignore_case(pattern.ignores_case).build()?))
    }

    fn count(&mut self, tally: Tally, text: &str) -> Result<usize> {
        match tally {
            Tally::Any => Ok(self.0.is_match(text)?.into()),
            _ => self.count_in(tally, text),
        }
    }
}

/// The text as the editor holds it.
struct Rope(ropey::Rope);

impl Haystack for Rope {
    fn len(&self) -> usize {
        self.0.len_bytes()
    }

    fn chunk_at(&self, at: usize) -> (&str, usize) {
        let (chunk, start, ..) = self.0.chunk_at_byte(at);
        (chunk, start)
    }

    fn visit_chunks(&self, at: usize, visit: &mut dyn FnMut(&str, usize) -> bool) {
        let (chunks, mut start, ..) = self.0.chunks_at_byte(at);
        for chunk in chunks {
            if !visit(chunk, start) {
                return;
            }
            start += chunk.len();
        }
    }
}

pub struct LariatOnRope {
    lariat: Lariat,
    rope: Rope,
}

impl Engine for LariatOnRope {
    fn compile(pattern: &Pattern) -> Result<Self> {
        Ok(LariatOnRope {
            lariat: Lariat::compile(pattern)?,
            rope: Rope(ropey::Rope::new()),
        })
    }

    fn count(&mut self, tally: Tally, text: &str) -> Result<usize> {
        self.lariat.count(tally, text)
    }

    fn prepare(&mut self, text: &str) {
        self.rope = Rope(text.into());
    }

    fn count_in_prepared(&mut self, tally: Tally, _: &str) -> Result<usize> {
        self.lariat.count_in(tally, &self.rope)
    }
}

/// Counts groups with an engine whose API is that of the `regex` crate. rebar promises that no
/// pattern of such a workload matches the empty string, but a user's text could break that promise.
macro_rules! count_groups {
    ($groups:expr, $text:expr, |$at:ident| $read:expr) => {{
        let mut $at = 0;
        let mut count = 0;
        while $at <= $text.len()
            && let Some(found) = $read
        {
            count += (0..$groups.len()).filter_map(|it| $groups.get(it)).count();
            $at = found.end() + usize::from(found.start() == found.end());
        }
        count
    }};
}

pub struct RegexCrate {
    regex: regex::bytes::Regex,
    groups: Option<regex::bytes::CaptureLocations>,
}

impl Engine for RegexCrate {
    fn compile(pattern: &Pattern) -> Result<Self> {
        let regex = regex::bytes::RegexBuilder::new(&pattern.source)
            .case_insensitive(pattern.ignores_case)
            .unicode(pattern.is_unicode)
            .size_limit(1 << 30)
            .build()?;
        Ok(RegexCrate {
            regex,
            groups: None,
        })
    }

    fn count(&mut self, tally: Tally, text: &str) -> Result<usize> {
        let (regex, text) = (&self.regex, text.as_bytes());
        Ok(match tally {
            Tally::Any => regex.is_match(text).into(),
            Tally::Matches => regex.find_iter(text).count(),
            Tally::MatchedBytes => regex.find_iter(text).map(|found| found.len()).sum(),
            Tally::Groups => {
                let groups = self.groups.get_or_insert_with(|| regex.capture_locations());
                count_groups!(groups, text, |at| regex.captures_read_at(groups, text, at))
            }
        })
    }
}

#[cfg(feature = "pcre2")]
pub struct Pcre2Jit {
    regex: pcre2::bytes::Regex,
    groups: Option<pcre2::bytes::CaptureLocations>,
}

#[cfg(feature = "pcre2")]
impl Engine for Pcre2Jit {
    fn compile(pattern: &Pattern) -> Result<Self> {
        let regex = pcre2::bytes::RegexBuilder::new()
            .caseless(pattern.ignores_case)
            .ucp(pattern.is_unicode)
            .jit(true)
            .max_jit_stack_size(Some(16 << 20))
            .build(&pattern.source)?;
        Ok(Pcre2Jit {
            regex,
            groups: None,
        })
    }

    fn count(&mut self, tally: Tally, text: &str) -> Result<usize> {
        let (regex, text) = (&self.regex, text.as_bytes());
        let sum = |weigh: fn(usize) -> usize| -> Result<usize> {
            let matches = regex.find_iter(text);
            matches
                .map(|found| Ok(weigh(found?.as_bytes().len())))
                .sum()
        };
        Ok(match tally {
            Tally::Any => regex.is_match(text)?.into(),
            Tally::Matches => sum(|_| 1)?,
            Tally::MatchedBytes => sum(|length| length)?,
            Tally::Groups => {
                let groups = self.groups.get_or_insert_with(|| regex.capture_locations());
                count_groups!(groups, text, |at| regex
                    .captures_read_at(groups, text, at)?)
            }
        })
    }
}
