//! Reads the input that the fuzz targets share: two bytes of choices, then fields separated by the byte `FF`.

use std::ops::Range;
use std::time::{Duration, Instant};

use lariat_engine::{Cancel, Flavor, RegexBuilder, Token};

pub struct Case<'a> {
    pub flavor: Flavor,
    /// A flavor to translate to.
    pub other_flavor: Flavor,
    pub options: u8,
    pub pattern: &'a str,
    pub text: &'a str,
    pub template: &'a str,
}

impl<'a> Case<'a> {
    pub fn new(data: &'a [u8]) -> Option<Self> {
        let (&[flavors, options], fields) = data.split_first_chunk()?;
        let mut fields = fields.split(|&byte| byte == 0xff).map(str::from_utf8);
        let mut field = || fields.next().unwrap_or(Ok("")).ok();
        let flavor = |choice: u8| Flavor::ALL[usize::from(choice) % Flavor::ALL.len()];
        let (flavor, other_flavor) = (flavor(flavors & 15), flavor(flavors >> 4));
        Some(Self {
            flavor,
            other_flavor,
            options,
            pattern: field()?,
            text: field()?,
            template: field()?,
        })
    }

    pub fn builder(&self) -> RegexBuilder {
        let mut builder = RegexBuilder::new(self.pattern);
        builder
            .flavor(self.flavor)
            .ignore_case(self.options & 1 != 0)
            .whole_word(self.options & 2 != 0);
        builder
    }
}

/// Stops a search that takes too long to be worth waiting for.
pub fn soon() -> Cancel {
    Cancel::new().with_deadline(Instant::now() + Duration::from_millis(20))
}

/// Checks what is promised of anything that marks a place and says something about it.
pub fn check_remark(source: &str, span: Range<usize>, words: &str) {
    assert!(
        source.get(span.clone()).is_some(),
        "{span:?} is no part of {source:?}"
    );
    assert!(
        !words.is_empty() && !words.contains(char::is_control),
        "{words:?}"
    );
}

pub fn check_tokens(source: &str, tokens: &[Token]) {
    assert_eq!(
        tokens
            .iter()
            .map(|token| &source[token.span.clone()])
            .collect::<String>(),
        source
    );
}
