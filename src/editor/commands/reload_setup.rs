//! Reading the configuration again, and applying it to all that is open.

use crate::editor::context::Context;

pub fn reload_setup(context: &mut Context) {
    log::info!("reloading the configuration");
    // What is read now needs no second reload when the disk is next checked.
    context.disk.take_config_change(&context.setup);
    let old_flavor = context.usual_flavor();
    let mut problems = context.setup.reload();
    problems.extend(context.load_keymap());
    let flavor = context.usual_flavor();
    if flavor != old_flavor {
        context.search.form_mut().options_mut().flavor = flavor;
    }
    for document in context.workspace.documents_mut() {
        document.configure(&context.setup);
    }
    context.search.language_changed();
    context.report_problems(&problems);
    context.messages.inform("Settings reloaded");
}
