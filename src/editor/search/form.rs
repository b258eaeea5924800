//! The search form: its fields and options, and the `Finder` that they compile to.

use std::cell::OnceCell;

use lariat_engine::{Explanation, Flavor, Token, explain, explain_template, pattern_tokens};

use crate::editor::dialogs::Field;
use crate::editor::edit::Version;
use crate::editor::focus::SearchMode;
use crate::search::advice::{Advice, advise};
use crate::search::{Finder, Query, QueryError, StoredSearch, cut_at_delimiter};
use crate::text::Direction;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FormPart {
    #[default]
    Pattern,
    Template,
    /// The globs of a project search.
    Files,
    Results,
}

impl FormPart {
    /// The parts of a mode, in the order that Tab visits them.
    pub fn all_of(mode: SearchMode) -> &'static [FormPart] {
        use FormPart::{Files, Pattern, Results, Template};
        match mode {
            SearchMode::Find => &[Pattern],
            SearchMode::Replace => &[Pattern, Template],
            SearchMode::Project => &[Pattern, Template, Files, Results],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseRule {
    /// Case is ignored unless the pattern has a capital.
    Smart,
    Heed,
    Ignore,
}

/// What the form's text and options come to.
#[derive(Default)]
pub struct Compiled {
    pub entry: StoredSearch,
    /// `None` if the pattern is empty or wrong. If only the template is wrong, it has none.
    pub finder: Option<Finder>,
    pub error: Option<QueryError>,
    advice: OnceCell<Vec<Advice>>,
    pub pattern_tokens: Vec<Token>,
    pub template_tokens: Vec<Token>,
    /// Only while the panel is open.
    pub explanation: Option<Explanation>,
    pub template_explanation: Option<Explanation>,
}

/// Names one state of the form.
#[derive(Clone, Copy, PartialEq, Eq)]
struct FormVersion {
    fields: [Version; 3],
    options: Version,
}

pub struct Form {
    /// It is kept after the form closes, since it decides the rule on case.
    mode: SearchMode,
    focus: FormPart,
    pattern: Field,
    template: Field,
    files: Field,
    /// Its pattern and `ignore_case` are not used: they come from the field and the case rule.
    options: Query,
    case_for_finding: CaseRule,
    /// Replacing starts by heeding case, since a guess would be a hazard there.
    case_for_replacing: CaseRule,
    is_explaining: bool,
    /// In vi's search line, the pattern ends at this.
    delimiter: Option<char>,
    options_version: Version,
    compiled: Compiled,
    compiled_for: Option<FormVersion>,
}

impl Form {
    pub fn new(flavor: Flavor) -> Form {
        Form {
            mode: SearchMode::Find,
            focus: FormPart::Pattern,
            pattern: Field::default(),
            template: Field::default(),
            files: Field::default(),
            options: Query {
                flavor,
                ..Query::default()
            },
            case_for_finding: CaseRule::Smart,
            case_for_replacing: CaseRule::Heed,
            is_explaining: false,
            delimiter: None,
            options_version: Version::fresh(),
            compiled: Compiled::default(),
            compiled_for: None,
        }
    }

    pub fn mode(&self) -> SearchMode {
        self.mode
    }

    /// Turns to a mode, with the pattern selected and ready to be typed over.
    pub(super) fn enter(&mut self, mode: SearchMode) {
        self.mode = mode;
        self.focus = FormPart::Pattern;
        self.delimiter = None;
        self.pattern.select_all();
        self.touch();
    }

    pub fn focus(&self) -> FormPart {
        self.focus
    }

    pub fn set_focus(&mut self, part: FormPart) {
        self.focus = part;
    }

    /// Goes to the next or previous part, and selects its text.
    pub fn step_focus(&mut self, direction: Direction) {
        let parts = FormPart::all_of(self.mode);
        let index = parts
            .iter()
            .position(|&part| part == self.focus)
            .unwrap_or(0);
        self.focus = parts[direction.step_around(index, parts.len())];
        if let Some(field) = self.focused_field_mut() {
            field.select_all();
        }
    }

    pub fn pattern(&self) -> &Field {
        &self.pattern
    }

    pub fn set_pattern(&mut self, pattern: &str) {
        self.pattern.set(pattern);
    }

    /// Makes the closed form one that finds, and replaces nothing.
    pub fn turn_to_finding(&mut self) {
        if self.mode != SearchMode::Find {
            self.enter(SearchMode::Find);
        }
    }

    /// Sets the pattern, and switches off every option but the flavor.
    pub fn find_plainly(&mut self, pattern: &str) {
        let options = Query {
            flavor: self.options.flavor,
            ..Query::default()
        };
        if self.options != options || self.pattern.value() != pattern {
            *self.options_mut() = options;
            self.set_pattern(pattern);
        }
    }

    pub fn delimiter(&self) -> Option<char> {
        self.delimiter
    }

    pub(super) fn set_delimiter(&mut self, delimiter: Option<char>) {
        self.delimiter = delimiter;
        self.touch();
    }

    pub fn template(&self) -> &Field {
        &self.template
    }

    pub fn set_template(&mut self, template: &str) {
        self.template.set(template);
    }

    pub fn files(&self) -> &Field {
        &self.files
    }

    pub fn focused_field(&self) -> Option<&Field> {
        match self.focus {
            FormPart::Pattern => Some(&self.pattern),
            FormPart::Template => Some(&self.template),
            FormPart::Files => Some(&self.files),
            FormPart::Results => None,
        }
    }

    pub fn focused_field_mut(&mut self) -> Option<&mut Field> {
        match self.focus {
            FormPart::Pattern => Some(&mut self.pattern),
            FormPart::Template => Some(&mut self.template),
            FormPart::Files => Some(&mut self.files),
            FormPart::Results => None,
        }
    }

    pub fn options(&self) -> &Query {
        &self.options
    }

    pub fn options_mut(&mut self) -> &mut Query {
        self.touch();
        &mut self.options
    }

    /// Makes the form count as changed, so that it is compiled and searched for again.
    pub(super) fn touch(&mut self) {
        self.options_version = Version::fresh();
    }

    pub fn replaces(&self) -> bool {
        self.mode != SearchMode::Find
    }

    pub fn case(&self) -> CaseRule {
        if self.replaces() {
            self.case_for_replacing
        } else {
            self.case_for_finding
        }
    }

    pub fn set_case(&mut self, case: CaseRule) {
        if self.replaces() {
            self.case_for_replacing = case;
        } else {
            self.case_for_finding = case;
        }
        self.touch();
    }

    pub fn case_for_finding(&self) -> CaseRule {
        self.case_for_finding
    }

    pub fn set_case_for_finding(&mut self, case: CaseRule) {
        self.case_for_finding = case;
        self.touch();
    }

    pub fn is_explaining(&self) -> bool {
        self.is_explaining
    }

    pub fn toggle_explaining(&mut self) {
        self.is_explaining = !self.is_explaining;
        self.touch();
    }

    /// The form as it stands.
    pub fn entry(&self) -> StoredSearch {
        let mut query = Query {
            pattern: self.pattern.value(),
            ..self.options.clone()
        };
        if let Some(delimiter) = self.delimiter {
            query.pattern = cut_at_delimiter(&query.pattern, delimiter, query.flavor).0;
        }
        query.preserve_case &= self.replaces();
        query.preserve_naming &= self.replaces();
        query.ignore_case = match self.case() {
            CaseRule::Smart => !query.has_capital(),
            CaseRule::Heed => false,
            CaseRule::Ignore => true,
        };
        StoredSearch {
            query,
            template: self.replaces().then(|| self.template.value()),
        }
    }

    /// Fills in the form.
    pub fn fill(&mut self, entry: &StoredSearch) {
        self.pattern.set(&entry.query.pattern);
        if let Some(template) = &entry.template {
            self.template.set(template);
        }
        *self.options_mut() = entry.query.clone();
        if self.entry().query.ignore_case != entry.query.ignore_case {
            self.set_case(if entry.query.ignore_case {
                CaseRule::Ignore
            } else {
                CaseRule::Heed
            });
        }
    }

    /// As of the last `compile`.
    pub fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    /// The field that the panel explains: the template while it has the focus, and otherwise the pattern.
    pub fn explained(&self) -> Option<(FormPart, &Field, &Explanation)> {
        match &self.compiled.template_explanation {
            Some(explanation) if self.focus == FormPart::Template => {
                Some((FormPart::Template, &self.template, explanation))
            }
            _ if self.pattern.is_empty() => None,
            _ => Some((
                FormPart::Pattern,
                &self.pattern,
                self.compiled.explanation.as_ref()?,
            )),
        }
    }

    /// Brings `compiled` up to date, and says whether the form had changed.
    pub(super) fn compile(&mut self) -> bool {
        let fields = [&self.pattern, &self.template, &self.files].map(Field::version);
        let version = Some(FormVersion {
            fields,
            options: self.options_version,
        });
        if self.compiled_for == version {
            return false;
        }
        self.compiled_for = version;
        let entry = self.entry();
        let Query {
            pattern,
            flavor,
            literal,
            ..
        } = &entry.query;
        let mut compiled = Compiled::default();
        if !pattern.is_empty() {
            compiled.error = compiled.compile(&entry).err();
        }
        if !literal {
            compiled.pattern_tokens = pattern_tokens(pattern, *flavor);
        }
        if self.is_explaining && !literal {
            compiled.explanation = explain(pattern, *flavor).ok();
            if let (Some(finder), Some(template)) = (&compiled.finder, &entry.template) {
                compiled.template_explanation = explain_template(template, finder.regex()).ok();
            }
        }
        self.compiled = Compiled { entry, ..compiled };
        true
    }
}

impl Compiled {
    /// Sets the finder as far as the entry is right.
    fn compile(&mut self, entry: &StoredSearch) -> Result<(), QueryError> {
        let finder = self.finder.insert(entry.query.compile()?);
        if let Some(template) = &entry.template {
            *finder = finder.with_template(template)?;
            self.template_tokens = finder
                .template()
                .map(|template| template.tokens().to_vec())
                .unwrap_or_default();
        }
        Ok(())
    }

    /// The most important first. It is worked out when it is first shown, so that the search need not wait for it.
    pub fn advice(&self) -> &[Advice] {
        let StoredSearch {
            query, template, ..
        } = &self.entry;
        self.advice
            .get_or_init(|| advise(query, template.as_deref()))
    }

    pub fn group_name(&self, group: usize) -> Option<&str> {
        let mut names = self.finder.as_ref()?.regex().group_names();
        names
            .find(|&(_, index)| index == group)
            .map(|(name, _)| name)
    }
}
