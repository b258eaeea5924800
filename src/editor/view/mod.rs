//! How documents are shown: lines into rows, a view's cursors and scroll position, and the panes.

mod area;
mod layout;
mod panes;
mod viewport;

pub use area::Area;
pub use layout::{Layout, Row, VisibleRow};
pub use panes::{Arrangement, PaneId, Panes, Split};
pub use viewport::{Reveal, View, ViewState};
