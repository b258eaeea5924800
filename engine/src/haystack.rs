//! The text that a search reads. The engine knows no rope, only this view of one.

/// UTF-8 text held in one or more chunks.
///
/// A text of one chunk is searched in place. Any other is read through a small sliding window, so it is never
/// copied whole unless a single match attempt needs all of it.
///
/// # Panics
///
/// The chunks must follow each other without a gap, add up to the length, and not change while a searcher holds the
/// text. If they do not, a search may panic, hang or give a wrong answer, but is never unsound.
///
/// ```
/// use lariat_engine::{Haystack, Regex};
///
/// struct Halves<'a>(&'a str, &'a str);
///
/// impl Haystack for Halves<'_> {
///     fn len(&self) -> usize {
///         self.0.len() + self.1.len()
///     }
///
///     fn chunk_at(&self, at: usize) -> (&str, usize) {
///         if at < self.0.len() { (self.0, 0) } else { (self.1, self.0.len()) }
///     }
/// }
///
/// let text = Halves("a lar", "iat");
/// assert_eq!(Regex::new(r"\w{2,}")?.searcher(&text).find(0..text.len())?, Some(2..8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Haystack {
    /// The length in bytes.
    fn len(&self) -> usize;

    /// The chunk that holds the byte at `at`, and the offset of its start. `at` is less than the length.
    fn chunk_at(&self, at: usize) -> (&str, usize);

    /// Whether the length is zero.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Passes each chunk and its start to `visit`, from the one that holds `at`, until `visit` returns false or
    /// the text ends. Override this where walking the chunks is cheaper than looking each one up.
    fn visit_chunks(&self, mut at: usize, visit: &mut dyn FnMut(&str, usize) -> bool) {
        while at < self.len() {
            let (chunk, start) = self.chunk_at(at);
            if !visit(chunk, start) {
                return;
            }
            at = start + chunk.len();
        }
    }
}

impl Haystack for str {
    #[inline]
    fn len(&self) -> usize {
        str::len(self)
    }

    #[inline]
    fn chunk_at(&self, _: usize) -> (&str, usize) {
        (self, 0)
    }
}
