//! What can be told of a part of the tree as written, without running it. The flavors' checks, the warnings and the
//! translator ask these questions. The matchers ask theirs of the lowered tree, in `analysis`.

mod captures;
mod edge;
mod recursion;
mod width;

pub(crate) use captures::{Referent, may_skip_group, referents};
pub(crate) use edge::{EdgeChars, FixedPrefix};
pub(crate) use recursion::left_recursion;
pub(crate) use width::{Width, Widths};
