//! All that is drawn on a pane's text beyond its syntax colours: matches, previews, selections,
//! brackets, fold labels, the current line, rulers and pop-ups.
//!
//! Each comes from a provider, which reads the editor's state and changes nothing. Providers speak in
//! spans and virtual text, so the painter knows none of them by name.

mod cursors;
mod layers;
mod matches;
mod notes;

pub use layers::{Attachment, Decorations, Popup, Span, VirtualText};
pub use matches::group_style;

use super::context::Context;
use super::view::{PaneId, VisibleRow};
use layers::Pane;

type Provider = fn(&Pane, &mut Decorations);

/// The spans of a later one lie over those of an earlier one.
const PROVIDERS: [Provider; 10] = [
    cursors::current_line,
    notes::rulers,
    notes::overflow,
    matches::marks,
    cursors::brackets,
    cursors::selections,
    cursors::extra_cursors,
    notes::fold_labels,
    notes::popup,
    notes::completions,
];

/// The decorations of the rows that a pane shows.
pub fn of_pane(context: &Context, pane: PaneId, rows: &[VisibleRow]) -> Decorations {
    let view = &context.workspace.panes().views()[pane];
    let pane = Pane {
        context,
        view,
        document: context.workspace.shown_by(view),
        is_active: pane == context.workspace.panes().active(),
        rows,
    };
    let mut decorations = Decorations::default();
    for provide in PROVIDERS {
        provide(&pane, &mut decorations);
    }
    decorations
}
