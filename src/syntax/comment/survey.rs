//! What the grammar says about the lines to be commented: which language each is in, and where the
//! block comments lie that span several lines.

use std::sync::Arc;

use lariat_engine::{Cancel, SearchError};

use super::tokens::Tokens;
use crate::syntax::languages::Language;
use crate::syntax::scoped_lines::{ScopedLine, ScopedLines};
use crate::syntax::tokenizer::{Class, Scopes};
use crate::text::{Line, LineSpan, Text, words};

pub struct Survey<'a> {
    language: &'a Language,
    /// The lines that were asked about and those that open one of `comments`, in order.
    lines: Vec<SurveyedLine>,
    /// The block comments of several lines, in order. Two that share a line count as one.
    comments: Vec<LineSpan>,
}

struct SurveyedLine {
    line: Line,
    /// The scopes that the line lies in as a whole, which decide its language.
    surroundings: Arc<Scopes>,
    has_code: bool,
}

impl<'a> Survey<'a> {
    /// Reads the text from its top to the end of `spans`, and of any comment that is open there.
    pub fn of(
        text: &Text,
        language: &'a Language,
        spans: &[LineSpan],
        cancel: &Cancel,
    ) -> Result<Survey<'a>, SearchError> {
        let mut survey = Survey {
            language,
            lines: Vec::new(),
            comments: Vec::new(),
        };
        let mut spans = spans.iter().peekable();
        let mut reader = ScopedLines::new(text, language);
        let mut line = Line(0);
        let mut is_in_comment = false;
        while (spans.peek().is_some() || is_in_comment)
            && let Some(scoped) = reader.read(cancel)?
        {
            let was_in_comment = is_in_comment;
            is_in_comment = survey.ends_in_block_comment(text, &scoped, line);
            let opens_comment = is_in_comment && !was_in_comment;
            if opens_comment {
                survey.comments.push(LineSpan::new(line, line));
            } else if was_in_comment && let Some(comment) = survey.comments.last_mut() {
                comment.last = line;
            }
            if opens_comment || spans.peek().is_some_and(|span| span.first <= line) {
                survey.lines.push(SurveyedLine::of(text, &scoped, line));
            }
            spans.next_if(|span| span.last == line);
            line = line.next();
        }
        Ok(survey)
    }

    /// Some grammars call a run of `///` lines a block too, so the opening token must be there.
    fn ends_in_block_comment(&self, text: &Text, scoped: &ScopedLine, line: Line) -> bool {
        let block_in = |scopes: &Scopes| scopes.outwards().any(|scope| scope.is("comment.block"));
        if !block_in(&scoped.open_at_end) {
            return false;
        }
        let goes_on = self
            .comments
            .last()
            .is_some_and(|comment| comment.last.next() == line);
        if goes_on && block_in(&scoped.open_at_start) {
            return true;
        }
        let language = self.language_in(&scoped.open_at_end);
        let opener = language.as_ref().and_then(Language::block_comment);
        opener.is_some_and(|(open, _)| text.slice(scoped.range.clone()).contains(open.trim()))
    }

    /// The span, widened to all of each comment of which it holds one end.
    pub fn with_whole_comments(&self, mut span: LineSpan) -> LineSpan {
        for comment in [
            self.comment_around(span.first),
            self.comment_around(span.last),
        ]
        .into_iter()
        .flatten()
        {
            if span.contains(comment.first) || span.contains(comment.last) {
                span = LineSpan::new(span.first.min(comment.first), span.last.max(comment.last));
            }
        }
        span
    }

    /// Whether the lines belong to one comment of several lines, and hold nothing else.
    pub fn is_inside_comment(&self, span: LineSpan) -> bool {
        let is_comment = |line: Line| self.line(line).is_some_and(|line| !line.has_code);
        self.comment_around(span.first)
            .is_some_and(|comment| comment.contains(span.last))
            && span.lines().all(is_comment)
    }

    pub fn is_whole_comment(&self, span: LineSpan) -> bool {
        self.comment_around(span.first) == Some(span)
    }

    /// The tokens that make a comment of a line. `None` if its language has none, or is not known.
    pub fn tokens_at(&self, line: Line) -> Option<Tokens> {
        let surroundings = &self.line(line)?.surroundings;
        let decides = |scope: &&Scopes| {
            ["meta.jsx.children", "meta.embedded", "meta.tag"]
                .iter()
                .any(|name| scope.is(name))
        };
        if surroundings
            .outwards()
            .find(decides)
            .is_some_and(|scope| scope.is("meta.jsx.children"))
        {
            return Some(Tokens::jsx_children());
        }
        Tokens::of(&self.language_in(surroundings)?)
    }

    /// The innermost language that a stack of scopes names.
    fn language_in(&self, scopes: &Scopes) -> Option<Language> {
        let languages = self.language.catalogue();
        // The outermost scope is the file's own language.
        for name in scopes.names().into_iter().skip(1).rev() {
            if let Some(guest) = name.strip_prefix("meta.embedded.block.") {
                return languages.by_name(guest);
            }
            if name.starts_with("source.") || name.starts_with("text.") {
                let mut prefixes =
                    std::iter::successors(Some(name), |name| Some(name.rsplit_once('.')?.0));
                if let Some(language) = prefixes.find_map(|prefix| languages.by_scope(prefix)) {
                    return Some(language);
                }
            }
        }
        Some(self.language.clone())
    }

    fn comment_around(&self, line: Line) -> Option<LineSpan> {
        let index = self.comments.partition_point(|comment| comment.last < line);
        self.comments
            .get(index)
            .copied()
            .filter(|comment| comment.contains(line))
    }

    fn line(&self, line: Line) -> Option<&SurveyedLine> {
        let index = self
            .lines
            .binary_search_by_key(&line, |surveyed| surveyed.line)
            .ok()?;
        Some(&self.lines[index])
    }
}

impl SurveyedLine {
    fn of(text: &Text, scoped: &ScopedLine, line: Line) -> SurveyedLine {
        let is_code = |(range, scopes): (_, &Arc<Scopes>)| {
            scopes.class != Class::Comment && !text.slice(range).trim().is_empty()
        };
        // `<script>` is not yet inside the script, and `</script>` is no longer inside it. So a line
        // lies in those scopes that were open before it, and that also hold its first token.
        let first_token = scoped.scopes_at(words::blanks_from(text, scoped.range.start).end);
        let mut surroundings = &scoped.open_at_start;
        while let Some(outer) = &surroundings.outer
            && first_token
                .outwards()
                .all(|scope| scope.id != surroundings.id)
        {
            surroundings = outer;
        }
        // The line that ends a JSX element lies beside the one that starts it.
        let ends_element = text
            .slice(words::blanks_from(text, scoped.range.start).end..scoped.range.end)
            .starts_with("</");
        if let Some(outer) = &surroundings.outer
            && ends_element
            && surroundings.is("meta.tag")
        {
            surroundings = outer;
        }
        SurveyedLine {
            line,
            surroundings: surroundings.clone(),
            has_code: scoped.tokens().any(is_code),
        }
    }
}
