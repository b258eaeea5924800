//! What all clones of a `Regex` share: the compiled pattern, and a pool of scratch space for searching with it.

use std::sync::{Arc, OnceLock};

use super::pool::Pool;
use crate::analysis::length::Length;
use crate::matcher::{Core, Tuning};
use crate::syntax::hir::Pattern;
use crate::syntax::{self, Error, ParseOptions};

pub(super) struct Compiled {
    pub source: Arc<str>,
    pub options: ParseOptions,
    pub core: Core,
    /// Finds the signs of equivalent text that the pattern misses, if there can be any.
    pub other_spellings: OnceLock<Option<Arc<Compiled>>>,
    non_empty: OnceLock<Option<Arc<Compiled>>>,
    pub pool: Pool,
}

impl Compiled {
    /// Parses the pattern, and leaves compiling to the first search.
    pub fn new(
        source: Arc<str>,
        options: ParseOptions,
        tuning: Tuning,
    ) -> Result<Arc<Self>, Error> {
        let pattern = syntax::parse(&source, &options)?;
        Ok(Self::of(pattern, source, options, tuning))
    }

    pub fn of(
        pattern: Pattern,
        source: Arc<str>,
        options: ParseOptions,
        tuning: Tuning,
    ) -> Arc<Self> {
        Arc::new(Self {
            source,
            options,
            core: Core::new(pattern, tuning),
            other_spellings: OnceLock::new(),
            non_empty: OnceLock::new(),
            pool: Pool::new(),
        })
    }

    /// This pattern, but unable to end where its search starts. There is none if it never consumes anything.
    pub fn non_empty(&self) -> Option<&Arc<Self>> {
        let build = || {
            if Length::in_chars(&self.core.pattern.root).max == 0 {
                return None;
            }
            let options = ParseOptions {
                must_advance: true,
                ..self.options
            };
            Self::new(Arc::clone(&self.source), options, self.core.tuning).ok()
        };
        self.non_empty.get_or_init(build).as_ref()
    }
}
