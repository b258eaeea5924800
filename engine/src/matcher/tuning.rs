//! What tests change about the matchers: which fast paths run, and how soon each stage sets in.

use super::simd::Level;

/// Whether windows, strides and thresholds are tiny, so that short texts meet every edge and reach every stage.
pub(crate) const TINY: bool = cfg!(any(test, fuzzing));

/// Switches for the fast paths. None changes an answer, which the tests show by turning each off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub rewrite: bool,
    pub shortcuts: bool,
    pub prefilter: bool,
    pub dfa: bool,
    pub level: Level,
    /// Whether to use the memo from the start, or never. By default it starts when backtracking turns costly.
    pub memo: Option<bool>,
    /// Leave every slot unset after a failed attempt, as the patterns of a scanner must.
    pub tidy: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            rewrite: true,
            shortcuts: true,
            prefilter: true,
            dfa: true,
            level: Level::detect(),
            memo: None,
            tidy: false,
        }
    }
}

#[cfg(any(test, fuzzing))]
impl Tuning {
    /// The backtracker alone, with which everything else has to agree.
    pub const PLAIN: Self = Self {
        rewrite: false,
        shortcuts: false,
        prefilter: false,
        dfa: false,
        level: Level::Portable,
        memo: Some(false),
        tidy: false,
    };
}
