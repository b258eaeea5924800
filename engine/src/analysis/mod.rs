//! What can be known about a pattern before it runs. The matchers choose their shortcuts from these facts.

pub(crate) mod byteset;
pub(crate) mod context;
pub(crate) mod facts;
pub(crate) mod first;
pub(crate) mod length;
pub(crate) mod rewrite;
pub(crate) mod shape;
