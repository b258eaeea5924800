//! `lariat replace`: as a filter, as a preview, or changing files.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::args::ReplaceArgs;
use super::context::Carry;
use super::invocation::{ArgumentError, Invocation, Wanted, Work};
use super::listing::{Lister, Listing};
use super::meter::{Meter, OnInterrupt};
use super::output::{self, PLAIN, tell, tell_each};
use super::patch::Patcher;
use super::piece::{InputError, Piece, Rendered};
use super::recipe_tests;
use super::scan::{Scan, ScanMode};
use super::sources::PairList;
use super::status::Status;
use super::tally::Tally;
use crate::file::Format;
use crate::file::diff::{Edit, edits_between};
use crate::search::journal::{Journal, JournalError, Journals, Rewrite};
use crate::search::recipe::{Recipe, RecipeError, Serials};
use crate::search::walk::{FileProblem, GlobError};
use crate::search::{Finder, Subject, TableError};
use crate::text::{Progress, Text, counted, printable};

#[derive(Debug, thiserror::Error)]
pub enum ReplaceError {
    #[error(transparent)]
    Arguments(#[from] ArgumentError),
    #[error(transparent)]
    Glob(#[from] GlobError),
    #[error(transparent)]
    Stdin(#[from] FileProblem),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    #[error("--write needs a file or a folder; `.` is this one")]
    NothingToWrite,
    #[error("nothing was changed in any file")]
    TemplateFailed,
}

pub fn invocation(
    args: &ReplaceArgs,
    command_line: &[OsString],
) -> Result<Invocation, ReplaceError> {
    let wanted = if let Some(path) = &args.recipe {
        Wanted::Recipe(Recipe::read(path)?)
    } else if args.pair.is_empty() && args.map.is_empty() {
        Wanted::Replacements(None)
    } else {
        Wanted::Replacements(Some(PairList::of_pairs(&args.pair, args.map.clone())?))
    };
    let words = args.pattern.iter().chain(&args.template).chain(&args.paths);
    Ok(Invocation::new(
        wanted,
        &args.search,
        words.cloned(),
        command_line,
    )?)
}

pub fn run(args: ReplaceArgs, command_line: &[OsString]) -> Result<Status, ReplaceError> {
    let invocation = invocation(&args, command_line)?;
    if let Work::Recipe(recipe) = &invocation.work
        && args.test
    {
        return Ok(recipe_tests::run(recipe, &invocation.languages));
    }
    let replacer = Replacer {
        invocation: &invocation,
        args: &args,
        lister: args
            .search
            .json
            .then(|| Lister::of(Listing::JsonWithReplacement)),
        serials: Mutex::default(),
        would_change: AtomicBool::new(false),
    };
    let tally = match (invocation.reads_stdin(), args.write) {
        (true, true) => return Err(ReplaceError::NothingToWrite),
        (true, false) => replacer.filter()?,
        (false, false) => replacer.preview()?,
        (false, true) => replacer.rewrite()?,
    };
    let lacks_match = args.require_match && tally.matches == 0;
    if lacks_match && invocation.reads_stdin() && invocation.summarizes {
        tell("nothing matched");
    }
    Ok(match tally.status() {
        Status::Done if lacks_match || replacer.would_change.into_inner() => Status::Negative,
        status => status,
    })
}

struct Replacer<'a> {
    invocation: &'a Invocation,
    args: &'a ReplaceArgs,
    lister: Option<Lister>,
    serials: Mutex<Serials>,
    /// Set only with `--check`.
    would_change: AtomicBool,
}

/// A piece as it is to be.
struct Replaced {
    text: String,
    format: Format,
    matches: usize,
}

impl Replacer<'_> {
    fn filter(&self) -> Result<Tally, ReplaceError> {
        let keeps_encoding = self.lister.is_none() && !self.invocation.pen.on_terminal;
        let scan = Scan {
            invocation: self.invocation,
            mode: if keeps_encoding {
                ScanMode::Filter
            } else {
                ScanMode::List
            },
            render: &|piece, _| match self.lister {
                Some(lister) => self.render_list(piece, lister),
                None => self.render_text(piece),
            },
            after_input: &|_, _| (),
        };
        Ok(scan.stdin()?)
    }

    fn preview(&self) -> Result<Tally, ReplaceError> {
        let invocation = self.invocation;
        let patcher = Patcher::new(&invocation.walk.roots, invocation.pen);
        let scan = Scan {
            invocation,
            mode: ScanMode::Preview,
            render: &|piece, _| match self.lister {
                Some(lister) => self.render_list(piece, lister),
                None => self.render_patch(piece, &patcher),
            },
            after_input: &|_, _| (),
        };
        let tally = scan.files()?;
        if invocation.summarizes {
            let mut summary = self.summary(&tally);
            if tally.matches > 0 {
                if let (Some(top), None) = (patcher.other_folder(), self.lister) {
                    tell(&format!(
                        "apply this patch in {}",
                        printable(&top.to_string_lossy())
                    ));
                }
                summary += "; nothing is changed without --write";
            }
            tell(&summary);
        }
        Ok(tally)
    }

    /// Any listing is printed only afterwards, so that it tells what was done and a closed pipe stops nothing.
    fn rewrite(&self) -> Result<Tally, ReplaceError> {
        let invocation = self.invocation;
        let progress = &invocation.progress;
        let meter = Meter {
            shows_progress: invocation.summarizes,
            on_interrupt: OnInterrupt::Cancel,
        };
        let lock = meter.lock(&Journals::new(invocation.state_dir.as_deref()), progress)?;
        let description = match &invocation.work {
            Work::Search(search, _) => search.description(),
            Work::Recipe(recipe) => recipe.description(),
        };
        let journal = lock.begin(Path::new("."), description);
        let listings = Mutex::new(HashMap::new());
        let render = |piece: &Piece, carry: &mut Carry| {
            let matches = self.stage(piece, &journal)?;
            if let Some(lister) = self.lister
                && matches > 0
            {
                let output = lister.render(piece, carry)?.output;
                listings.lock().insert(piece.path.to_owned(), output);
            }
            Ok(Rendered {
                matches,
                ..Rendered::default()
            })
        };
        let scan = Scan {
            invocation,
            mode: ScanMode::Rewrite,
            render: &render,
            after_input: &|_, _| (),
        };
        let mut tally = scan.files()?;
        if tally.has_template_failures {
            return Err(ReplaceError::TemplateFailed);
        }
        let describe = || format!("writing {}", counted(tally.files, "file"));
        let report = meter.watch(progress, describe, || journal.commit(progress))?;
        // A slow reader of the output must not hold up other writers.
        drop(lock);
        tell_each(&report.problems);
        let listings = listings.into_inner();
        for listing in report.changed.iter().filter_map(|path| listings.get(path)) {
            output::write(listing);
        }
        tally.has_failures |= !report.problems.is_empty();
        tally.matches = report.matches;
        tally.files = report.changed.len();
        if invocation.summarizes {
            let verb = if invocation.finder().is_some() {
                "replaced"
            } else {
                "made"
            };
            tell(&format!("{verb} {}", self.summary(&tally)));
        }
        Ok(tally)
    }

    fn summary(&self, tally: &Tally) -> String {
        tally.summary(if self.invocation.finder().is_some() {
            "match"
        } else {
            "change"
        })
    }

    /// `None` if the piece has no match. `edits`, if given, gets those that lead to the new text.
    fn replace(
        &self,
        piece: &Piece,
        edits: Option<&mut Vec<Edit>>,
    ) -> Result<Option<Replaced>, InputError> {
        let replaced = match &self.invocation.work {
            Work::Search(_, finder) => replace_matches(piece, finder, edits)?,
            Work::Recipe(recipe) => self.run_recipe(piece, recipe, edits)?,
        };
        let differs =
            |new: &Replaced| new.text != piece.text || !new.format.encodes_like(piece.format);
        if self.args.check && replaced.as_ref().is_some_and(differs) {
            self.would_change.store(true, Relaxed);
        }
        Ok(replaced)
    }

    fn run_recipe(
        &self,
        piece: &Piece,
        recipe: &Recipe,
        edits: Option<&mut Vec<Edit>>,
    ) -> Result<Option<Replaced>, InputError> {
        let old = Text::from(piece.text);
        let subject = Subject::new(
            old.clone(),
            piece.format,
            piece.language.clone(),
            &piece.origin.path,
        );
        // The recipe counts its own progress, and shares only the cancelling.
        let progress = Progress::under(self.invocation.progress.token().clone());
        let run =
            |serials: &mut Serials| recipe.run(subject, piece.format.clone(), serials, &progress);
        let outcome = if recipe.uses_serials() {
            run(&mut self.serials.lock())?
        } else {
            run(&mut Serials::default())?
        };
        if outcome.changes == 0 {
            return Ok(None);
        }
        if let Some(edits) = edits {
            *edits = edits_between(&old, &outcome.text);
        }
        Ok(Some(Replaced {
            text: outcome.text.to_string(),
            format: outcome.format,
            matches: outcome.changes,
        }))
    }

    fn render_list(&self, piece: &Piece, lister: Lister) -> Result<Rendered, InputError> {
        if self.args.check {
            self.replace(piece, None)?;
        }
        lister.render(piece, &mut Carry::default())
    }

    fn render_text(&self, piece: &Piece) -> Result<Rendered, InputError> {
        let Replaced {
            text,
            format,
            matches,
        } = self.replace(piece, None)?.unwrap_or_else(|| Replaced {
            text: piece.text.to_owned(),
            format: piece.format.clone(),
            matches: 0,
        });
        let pen = self.invocation.pen;
        let mut output = Vec::new();
        if pen.on_terminal {
            pen.text(&mut output, PLAIN, &text);
        } else {
            output = format.encode(text)?;
        }
        Ok(Rendered {
            output,
            matches,
            ..Rendered::default()
        })
    }

    fn render_patch(&self, piece: &Piece, patcher: &Patcher) -> Result<Rendered, InputError> {
        let mut edits = Vec::new();
        let Some(replaced) = self.replace(piece, Some(&mut edits))? else {
            return Ok(Rendered::default());
        };
        Ok(Rendered {
            output: patcher.render(piece, &replaced.text, &replaced.format, edits)?,
            matches: replaced.matches,
            ..Rendered::default()
        })
    }

    /// Gives the number of matches.
    fn stage(&self, piece: &Piece, journal: &Journal) -> Result<usize, InputError> {
        let (Some(replaced), Some(on_disk)) = (self.replace(piece, None)?, &piece.on_disk) else {
            return Ok(0);
        };
        journal.stage(Rewrite {
            path: piece.path,
            stamp: on_disk.stamp.clone(),
            old: on_disk.bytes,
            new: replaced.format.encode(replaced.text)?,
            matches: replaced.matches,
        })?;
        Ok(replaced.matches)
    }
}

fn replace_matches(
    piece: &Piece,
    finder: &Finder,
    mut edits: Option<&mut Vec<Edit>>,
) -> Result<Option<Replaced>, InputError> {
    let mut matches = piece.matches(finder);
    let mut text = String::new();
    let mut copied_to = 0;
    let mut count = 0;
    while let Some(found) = matches.next()? {
        piece.invocation.hints.note_match(piece.text, &found);
        if count == 0 {
            // With room to grow by an eighth, most texts are never moved.
            text.reserve(piece.text.len() + piece.text.len() / 8);
        }
        text.push_str(&piece.text[copied_to..found.start]);
        let start = text.len();
        text.push_str(matches.replacement()?);
        copied_to = found.end;
        count += 1;
        if let Some(edits) = &mut edits {
            edits.push(Edit {
                old: found,
                new: start..text.len(),
            });
        }
    }
    if count == 0 {
        return Ok(None);
    }
    text.push_str(&piece.text[copied_to..]);
    Ok(Some(Replaced {
        text,
        format: piece.format.clone(),
        matches: count,
    }))
}
