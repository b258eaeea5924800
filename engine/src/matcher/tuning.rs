//! What tests change about the matchers: which fast paths run, and how soon each stage sets in.

use super::simd::Level;
use super::strategy::Method;

/// Whether windows, strides and thresholds are tiny, so that short texts meet every edge and reach every stage.
pub(crate) const TINY: bool = cfg!(any(test, fuzzing));

/// Switches for the fast paths. None changes an answer, which the tests show by turning each off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Write out calls, and turn lists of words into tries.
    pub rewrite: bool,
    /// Compile runs, guarded choices and the like.
    pub shortcuts: bool,
    /// Use the pattern's anchors and its least length.
    pub bounds: bool,
    pub prefilter: bool,
    pub dfa: bool,
    /// Go back to this method at each review, instead of choosing one.
    pub method: Option<Method>,
    pub level: Level,
    pub memo: MemoUse,
    /// Leave every slot unset after a failed attempt, as the patterns of a scanner must, since they share their slots.
    pub clears_slots: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemoUse {
    WhenOverBudget,
    Always,
    Never,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            rewrite: true,
            shortcuts: true,
            prefilter: true,
            dfa: true,
            bounds: true,
            method: None,
            level: Level::detect(),
            memo: MemoUse::WhenOverBudget,
            clears_slots: false,
        }
    }
}

impl Tuning {
    /// The backtracker alone, with which everything else has to agree.
    pub const PLAIN: Self = Self {
        rewrite: false,
        shortcuts: false,
        prefilter: false,
        dfa: false,
        bounds: false,
        method: None,
        level: Level::Portable,
        memo: MemoUse::Never,
        clears_slots: false,
    };
}
