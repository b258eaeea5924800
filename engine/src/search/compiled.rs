//! What all clones of a `Regex` share: the compiled pattern, and a pool of scratch space for searching with it.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::window::Window;
use crate::analysis::length::Length;
use crate::matcher::{Cache, Core, Tuning};
use crate::syntax::hir::Pattern;
use crate::syntax::{self, Error, ParseOptions};

/// A window that has grown beyond this many bytes is freed instead of pooled.
const MAX_POOLED_WINDOW: usize = 1 << 17;

type Pool = Vec<Box<Scratch>>;

pub(super) struct Compiled {
    pub source: Arc<str>,
    pub options: ParseOptions,
    pub core: Core,
    /// Finds the signs of equivalent text that the pattern misses, if there can be any.
    pub other_spellings: OnceLock<Option<Arc<Compiled>>>,
    non_empty: OnceLock<Option<Arc<Compiled>>>,
    pool: Mutex<Pool>,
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
            pool: Mutex::default(),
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

    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    pub cache: Cache,
    pub window: Window,
}

impl Scratch {
    /// Forgets the searcher and its text. What was learnt about the pattern, such as its DFA, stays.
    fn recycle(&mut self) {
        if self.window.copy.capacity() > MAX_POOLED_WINDOW {
            self.window = Window::default();
        }
        self.window.invalidate();
        self.cache.wants_groups = false;
        self.cache.backtracker.shrink();
        self.cache.backtracker.meter.cancel = None;
    }
}

/// A compiled pattern with scratch space from its pool, which goes back when this is dropped.
pub(super) struct PoolGuard {
    compiled: Arc<Compiled>,
    /// `None` until first use, if the pool was empty.
    scratch: Option<Box<Scratch>>,
}

impl PoolGuard {
    pub fn new(compiled: &Arc<Compiled>) -> Self {
        Self {
            compiled: Arc::clone(compiled),
            scratch: compiled.pool().pop(),
        }
    }

    #[inline]
    pub fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    #[inline(always)]
    pub fn core_and_scratch(&mut self) -> (&Core, &mut Scratch) {
        #[cold]
        fn new_scratch() -> Box<Scratch> {
            Box::default()
        }
        (
            &self.compiled.core,
            self.scratch.get_or_insert_with(new_scratch),
        )
    }

    #[inline(always)]
    pub fn scratch(&mut self) -> &mut Scratch {
        let (_, scratch) = self.core_and_scratch();
        scratch
    }
}

impl Drop for PoolGuard {
    fn drop(&mut self) {
        if let Some(mut scratch) = self.scratch.take() {
            scratch.recycle();
            self.compiled.pool().push(scratch);
        }
    }
}
