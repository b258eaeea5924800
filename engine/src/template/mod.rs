//! Replacement templates: parsed once, in the language of their pattern's flavor, and expanded for each match.

mod case;
mod transform;
mod variable;

mod expression;

mod calc;
mod piece;

mod context;
mod parser;

mod languages;

mod expand;
mod explain;
mod translate;

use std::ops::Range;
use std::sync::Arc;

use crate::syntax::parse_error::ParseError;
use crate::syntax::token::{Token, fill_gaps};
use crate::{Captures, Error, Flavor, Haystack, Regex, SearchError, Searcher};
use case::CaseRules;
use context::{Context, Needs};
use expand::Occurrences;
use parser::TemplateParser;
use piece::{Part, Piece};

pub use explain::explain_template;
pub use transform::transform_names;
pub use translate::Translation;
pub use variable::{Variable, Variables};

/// What to put in the place of each match. Cloning is cheap.
///
/// ```
/// use lariat_engine::{Regex, Template};
///
/// let regex = Regex::new(r"(\w+)(!)?")?;
/// let template = Template::new(r"(?2:\U:\u)$1", &regex)?;
/// assert_eq!(regex.replace_all("stop! and go", &template)?, "STOP And Go");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    parts: Arc<[Part]>,
    tokens: Arc<[Token]>,
    case_rules: CaseRules,
    needs: Needs,
    /// Each is there once.
    variables: Arc<[Variable]>,
    unknown_transforms: Arc<[Range<usize>]>,
}

impl Template {
    /// Reads a template for the matches of `regex`, in the template language of its flavor.
    ///
    /// # Errors
    ///
    /// If the template breaks the rules of that language. In `pcre`, `java`, `sed`, `ere` and `python` they include
    /// naming a group that `regex` lacks. Also if it is past a [limit](crate#limits).
    pub fn new(source: &str, regex: &Regex) -> Result<Self, Error> {
        Self::in_flavor(source, regex, regex.flavor())
    }

    /// Reads a template in the language of another flavor than that of `regex`.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`].
    pub fn in_flavor(source: &str, regex: &Regex, flavor: Flavor) -> Result<Self, Error> {
        Self::parse(source, regex, flavor).map_err(|error| Error::new(error, source))
    }

    fn parse(source: &str, regex: &Regex, flavor: Flavor) -> Result<Self, ParseError> {
        let mut parser = TemplateParser::new(source, regex, flavor)?;
        let mut parts = languages::parse(&mut parser)?;
        piece::adapt_line_breaks(&mut parts, regex.options().line_break);
        Ok(Self {
            case_rules: CaseRules::of(flavor),
            needs: Needs::of(&parts),
            variables: parser.variables.into(),
            unknown_transforms: parser.unknown_transforms.into(),
            parts: parts.into(),
            tokens: fill_gaps(parser.tokens, source.len()).into(),
        })
    }

    /// A template that inserts `text` as it is.
    pub fn literal(text: &str) -> Self {
        Self {
            parts: [Piece::Text(text.to_owned()).at(0..text.len())].into(),
            tokens: fill_gaps(Vec::new(), text.len()).into(),
            case_rules: CaseRules::Unicode,
            needs: Needs::default(),
            variables: Arc::default(),
            unknown_transforms: Arc::default(),
        }
    }

    /// The pieces of the source, in order and covering all of it, for colouring.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// Whether the result depends on the match, or on any of its groups. If not, every match gets the same text.
    pub fn uses_groups(&self) -> bool {
        self.parts
            .iter()
            .any(|part| !matches!(part.piece, Piece::Text(_) | Piece::Case(_)))
    }

    /// Whether the result depends on text outside the match: on that before or after it, as with JavaScript's `` $` ``,
    /// or on the number of its line, as with Vim's `line('.')`. The text cannot be searched in parts then.
    pub fn uses_context(&self) -> bool {
        !self.needs.is_empty()
    }

    /// Whether the template names a variable. Only those that it names need a value in [`Searcher::expand_with`].
    pub fn uses(&self, variable: Variable) -> bool {
        self.variables.contains(&variable)
    }

    /// The names in the source that stand where a transform's would, but are none of [`transform_names`]. A
    /// `${1:/name}` with such a name is plain text, which its author is unlikely to have meant.
    pub fn unknown_transforms(&self) -> &[Range<usize>] {
        &self.unknown_transforms
    }

    /// Appends the replacement for one match to `out`. The variables have their [defaults](Variables).
    ///
    /// A template that [uses its context](Self::uses_context) finds here only the text that `captures` has at hand,
    /// which is all of it only for a plain `str`. [`Searcher::expand`] has no such limit.
    ///
    /// # Errors
    ///
    /// If the replacement is too long, a `$calc` fails, or the search in a `${1/regex/format/}` cannot finish. That
    /// search is cancelled with the searcher that `captures` came from. `out` is then left as it was.
    pub fn expand(&self, captures: &Captures, out: &mut String) -> Result<(), SearchError> {
        let context = if self.uses_context() {
            Context::of_captures(captures, self.needs)
        } else {
            Context::default()
        };
        expand::expand(self, captures, &context, &Variables::default(), out)
    }
}

impl<H: Haystack + ?Sized> Searcher<'_, H> {
    /// Appends the replacement for the latest match to `out`. The variables have their [defaults](Variables).
    ///
    /// # Errors
    ///
    /// As for [`Self::captures`] and [`Template::expand`].
    #[inline]
    pub fn expand(&mut self, template: &Template, out: &mut String) -> Result<(), SearchError> {
        self.expand_with(template, &Variables::default(), out)
    }

    /// As [`Self::expand`], with values for `$index`, `$line` and their like.
    ///
    /// # Errors
    ///
    /// As for [`Self::expand`].
    #[inline]
    pub fn expand_with(
        &mut self,
        template: &Template,
        variables: &Variables,
        out: &mut String,
    ) -> Result<(), SearchError> {
        if !template.uses_context() {
            return expand::expand(template, &self.captures()?, &context::NONE, variables, out);
        }
        let context = Context::of_searcher(self, template.needs)?;
        expand::expand(template, &self.captures()?, &context, variables, out)
    }
}

impl Regex {
    /// `text` with every match replaced. The matches are those of [`Regex::find_iter`]. `$path` is empty.
    ///
    /// # Errors
    ///
    /// If a search cannot finish, or a replacement cannot be made.
    pub fn replace_all(&self, text: &str, template: &Template) -> Result<String, SearchError> {
        let mut variables = Variables::default();
        let write = |searcher: &mut Searcher<str>, out: &mut String| {
            if template.uses(Variable::Line) {
                let found = searcher.captures()?.span(0).unwrap_or_default();
                variables.line = searcher.line_number(found.start);
            }
            searcher.expand_with(template, &variables, out)?;
            variables.index += 1;
            variables.serial += 1;
            Ok(())
        };
        expand::replace(self.searcher(text), text, Occurrences::All, write)
    }
}
