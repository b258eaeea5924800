//! What can be known about a pattern before it runs. The matchers choose their shortcuts from these facts.

pub(crate) mod before;
pub(crate) mod bounds;
pub(crate) mod byteset;
pub(crate) mod direction;
pub(crate) mod facts;
pub(crate) mod fingerprint;
pub(crate) mod first;
pub(crate) mod length;
pub(crate) mod pivot;
pub(crate) mod required;
pub(crate) mod rewrite;
