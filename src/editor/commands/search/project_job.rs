//! A replace that the command line hands to the editor, to be looked through and applied there.

use super::recipes;
use crate::editor::context::Context;
use crate::editor::error::CommandResult;
use crate::editor::focus::SearchMode;
use crate::editor::search::FormPart;
use crate::search::StoredSearch;
use crate::search::recipe::Recipe;
use crate::search::walk::Walk;

/// What `lariat replace --interactive` asks for.
pub struct ProjectJob {
    pub walk: Walk,
    pub work: ProjectWork,
}

pub enum ProjectWork {
    Search(Box<StoredSearch>),
    Recipe(Recipe),
}

impl ProjectJob {
    /// The job's files stay the project's for every later search.
    pub fn start(self, context: &mut Context) -> CommandResult {
        context.search.limit_project(self.walk);
        let search = match self.work {
            ProjectWork::Recipe(recipe) => return recipes::run_on_project(context, recipe),
            ProjectWork::Search(search) => search,
        };
        context
            .search
            .open(SearchMode::Project, &mut context.workspace);
        let form = context.search.form_mut();
        form.fill(&search);
        form.set_focus(FormPart::Results);
        Ok(())
    }
}
