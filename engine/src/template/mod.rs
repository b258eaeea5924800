//! Replacement templates.

pub(crate) mod api {}
