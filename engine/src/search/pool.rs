//! Scratch space for searches, which is kept so that what one search learns serves the next.
//!
//! A pattern that runs on many short texts starts a search for each, and a lock would cost more than most of those
//! searches. So each thread keeps the leases that it has used last, and takes one up again without any atomic
//! operation. Only a lease that loses its place, or whose thread ends, goes back to the pool of its pattern.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::compiled::Compiled;
use super::window::Window;
use crate::matcher::{Cache, Core};

/// A window that has grown beyond this many bytes is freed instead of kept.
const MAX_KEPT_WINDOW: usize = 1 << 17;
/// How many leases a thread keeps.
const PLACES: usize = 16;

thread_local! {
    static KEPT: [Cell<Option<Lease>>; PLACES] = const { [const { Cell::new(None) }; PLACES] };
}

#[derive(Default)]
pub(super) struct Scratch {
    pub cache: Cache,
    pub window: Window,
}

impl Scratch {
    /// Forgets the searcher and its text. What was learnt about the pattern, such as its DFA, stays.
    #[inline]
    fn recycle(&mut self) {
        if self.window.copy.capacity() > MAX_KEPT_WINDOW {
            self.window.free();
        }
        self.window.invalidate();
        self.cache.backtracker.shrink();
        self.cache.backtracker.meter.cancel = None;
    }
}

type Spares = Vec<Box<Scratch>>;

/// The scratch space of one pattern that no thread has.
pub(super) struct Pool {
    spares: Mutex<Spares>,
    /// Where threads keep their leases of this pattern. Patterns that were made together get different places.
    place: usize,
}

impl Pool {
    pub fn new() -> Self {
        static POOLS: AtomicUsize = AtomicUsize::new(0);
        Self {
            spares: Mutex::default(),
            place: POOLS.fetch_add(1, Ordering::Relaxed),
        }
    }

    fn spares(&self) -> MutexGuard<'_, Spares> {
        self.spares.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Puts `lease` in this pool's place on this thread, and gives what was there. A thread that is ending keeps none.
    #[inline(always)]
    fn swap_kept(place: usize, lease: Option<Lease>) -> Option<Lease> {
        let swapped = KEPT.try_with(|kept| kept[place % PLACES].replace(lease));
        swapped.ok().flatten()
    }
}

/// A pattern with scratch space from its pool, which goes back when this is dropped.
struct Lease {
    compiled: Arc<Compiled>,
    /// `None` only while it is being dropped.
    scratch: Option<Box<Scratch>>,
}

impl Lease {
    #[cold]
    fn new(compiled: &Arc<Compiled>) -> Self {
        let spare = compiled.pool.spares().pop();
        Self {
            compiled: Arc::clone(compiled),
            scratch: Some(spare.unwrap_or_default()),
        }
    }
}

impl Drop for Lease {
    #[cold]
    fn drop(&mut self) {
        self.compiled.pool.spares().extend(self.scratch.take());
    }
}

/// Ends this thread's lease of a pattern that nothing else refers to but `compiled`, so that its memory is freed.
pub(super) fn release_if_unused(compiled: &Arc<Compiled>) {
    if Arc::strong_count(compiled) == 2 {
        let place = compiled.pool.place;
        let kept = Pool::swap_kept(place, None);
        Pool::swap_kept(
            place,
            kept.filter(|lease| !Arc::ptr_eq(&lease.compiled, compiled)),
        );
    }
}

/// The lease of one searcher. Its thread keeps it when the searcher is dropped.
pub(super) struct PoolGuard(Option<Lease>);

impl PoolGuard {
    #[inline(always)]
    pub fn new(compiled: &Arc<Compiled>) -> Self {
        Self(Some(match Pool::swap_kept(compiled.pool.place, None) {
            Some(lease) if Arc::ptr_eq(&lease.compiled, compiled) => lease,
            _ => Lease::new(compiled),
        }))
    }

    #[inline(always)]
    pub fn compiled(&self) -> &Compiled {
        let lease = self.0.as_ref();
        &lease.expect("only dropping takes the lease").compiled
    }

    #[inline(always)]
    pub fn core_and_scratch(&mut self) -> (&Core, &mut Scratch) {
        let Some(Lease {
            compiled,
            scratch: Some(scratch),
        }) = &mut self.0
        else {
            unreachable!("only dropping takes the lease");
        };
        (&compiled.core, scratch)
    }

    #[inline(always)]
    pub fn scratch(&mut self) -> &mut Scratch {
        let (_, scratch) = self.core_and_scratch();
        scratch
    }
}

impl Drop for PoolGuard {
    #[inline]
    fn drop(&mut self) {
        self.scratch().recycle();
        Pool::swap_kept(self.compiled().pool.place, self.0.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Regex;

    #[test]
    fn a_pattern_is_freed_with_its_regex() {
        let regex = Regex::new("a+").unwrap();
        assert_eq!(regex.is_match("baa"), Ok(true));
        let compiled = Arc::downgrade(&regex.0);
        drop(regex);
        assert_eq!(compiled.strong_count(), 0);
    }

    #[test]
    fn a_thread_that_ends_gives_its_scratch_space_back() {
        let regex = Regex::new("a+").unwrap();
        for _ in 0..3 {
            let clone = regex.clone();
            let found = std::thread::spawn(move || clone.find("baa")).join();
            assert_eq!(found.unwrap(), Ok(Some(1..3)));
        }
        assert_eq!(regex.0.pool.spares().len(), 1);
    }

    #[test]
    fn patterns_may_share_a_place_and_searchers_a_pattern() {
        let compile = |count| Regex::new(&format!("a{{{count}}}")).unwrap();
        let regexes: Vec<Regex> = (0..3 * PLACES).map(compile).collect();
        let text = "a".repeat(regexes.len());
        for (count, regex) in regexes.iter().enumerate().cycle().take(2 * regexes.len()) {
            let mut outer = regex.searcher(text.as_str());
            assert_eq!(outer.next_match(), Ok(Some(0..count)));
            assert_eq!(
                regex.find(&format!("b{text}")).unwrap().unwrap().len(),
                count
            );
            assert_eq!(outer.captures().unwrap().span(0), Some(0..count));
        }
    }
}
