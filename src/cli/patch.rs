//! The preview of a replace, as a unified diff.
//!
//! A pipe gets the file's own bytes, whatever their encoding, so that `git apply` gives exactly what `--write`
//! does. A terminal gets readable text.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};

use super::output::{BOLD, CYAN, GREEN, PLAIN, Pen, RED};
use super::piece::Piece;
use crate::file::diff::{Diff, Edit, LineKind};
use crate::file::{Encoder, Format, Unmappable, resolve};
use crate::search::walk::repository_top;
use crate::text::printable;

/// Makes the patches of one run, whose names all start from one folder.
pub struct Patcher {
    here: PathBuf,
    base: PathBuf,
    pen: Pen,
}

impl Patcher {
    /// Git takes no `..` in a name. So if a root lies outside this folder, names start at the repository's top.
    /// Without one, a file outside this folder is named from the root of the file system.
    pub fn new(roots: &[PathBuf], pen: Pen) -> Patcher {
        let here = resolve(Path::new("."));
        let roots: Vec<PathBuf> = roots.iter().map(|root| resolve(root)).collect();
        let holds_all = |folder: &&Path| roots.iter().all(|root| root.starts_with(folder));
        let own_top = repository_top(&here);
        let roots_top = roots.first().and_then(|root| repository_top(root));
        let candidates = [Some(here.as_path()), own_top, roots_top];
        let base = candidates.into_iter().flatten().find(holds_all);
        Patcher {
            base: base.unwrap_or(&here).to_owned(),
            here,
            pen,
        }
    }

    /// The folder to apply the patch in, unless that is the current one.
    pub fn other_folder(&self) -> Option<&Path> {
        (self.base != self.here).then_some(&self.base)
    }

    /// The patch from a piece's text to `new`, which is to be stored in `format`. It is empty if the edits change nothing.
    pub fn render(
        &self,
        piece: &Piece,
        new: &str,
        format: &Format,
        mut edits: Vec<Edit>,
    ) -> Result<Vec<u8>, Unmappable> {
        let of_texts = Diff::new(piece.text.as_bytes(), new.as_bytes());
        let hunks = if self.pen.on_terminal {
            // What could not be written is not shown as if it could.
            Encoder::new(format).push(new, &mut Vec::new())?;
            let mut hunks = self.hunks(&of_texts, &edits);
            if format != piece.format {
                hunks.extend(
                    format!("\\ {} becomes {}\n", piece.format.label(), format.label()).bytes(),
                );
            }
            hunks
        } else if !piece.format.encodes_like(format) {
            let old = piece.format.encode(piece.text.to_owned())?;
            let new = format.encode(new.to_owned())?;
            let all = Edit {
                old: 0..old.len(),
                new: 0..new.len(),
            };
            self.hunks(&Diff::new(&old, &new), &[all])
        } else {
            if format.encoding.has_shifts() {
                // An edit can change the bytes beside it, but none beyond its line.
                edits = of_texts.changed_lines(&edits);
            }
            let old = encode(
                piece.text,
                format,
                edits.iter_mut().map(|edit| &mut edit.old),
            )?;
            let new = encode(new, format, edits.iter_mut().map(|edit| &mut edit.new))?;
            self.hunks(&Diff::new(&old, &new), &edits)
        };
        if hunks.is_empty() {
            return Ok(hunks);
        }
        // A pipe has no path but the one that it was given by.
        let path = match piece.on_disk {
            Some(_) => resolve(piece.path),
            None => piece.path.to_owned(),
        };
        let path = path.strip_prefix(&self.base).unwrap_or(&path);
        let mut output = Vec::new();
        for (mark, side) in [("---", "a"), ("+++", "b")] {
            let line = format!("{mark} {}", git_name(side, path));
            self.pen
                .colored(&mut output, BOLD, |output| output.extend(line.bytes()));
            output.push(b'\n');
        }
        output.extend(hunks);
        Ok(output)
    }

    fn hunks(&self, diff: &Diff, edits: &[Edit]) -> Vec<u8> {
        let pen = self.pen;
        let mut output = Vec::new();
        diff.hunks(edits, |kind, line| {
            let color = match kind {
                LineKind::Heading => CYAN,
                LineKind::Removed => RED,
                LineKind::Added => GREEN,
                LineKind::Context | LineKind::Note => PLAIN,
            };
            pen.colored(&mut output, color, |output| {
                output.extend(kind.mark().bytes());
                if pen.on_terminal {
                    let line = line.strip_suffix(b"\r").unwrap_or(line);
                    pen.text(output, PLAIN, &String::from_utf8_lossy(line));
                } else {
                    output.extend(line);
                }
            });
            output.push(b'\n');
        });
        output
    }
}

/// Encodes a text, and moves ascending ranges of it to the matching bytes.
fn encode<'t, 'r>(
    text: &'t str,
    format: &Format,
    ranges: impl Iterator<Item = &'r mut Range<usize>>,
) -> Result<Cow<'t, [u8]>, Unmappable> {
    if format.stores_as_is(text) {
        return Ok(text.as_bytes().into());
    }
    let mut encoder = Encoder::new(format);
    let mut bytes = format.mark().to_vec();
    let mut done = 0;
    for offset in ranges.flat_map(|range| [&mut range.start, &mut range.end]) {
        encoder.push(&text[done..*offset], &mut bytes)?;
        done = *offset;
        if done == text.len() {
            encoder.finish(&mut bytes);
        }
        *offset = bytes.len();
    }
    encoder.push(&text[done..], &mut bytes)?;
    encoder.finish(&mut bytes);
    Ok(bytes.into())
}

/// `side/path` as git writes it: with slashes, and quoted as in C if it has anything odd.
fn git_name(side: &str, path: &Path) -> String {
    let mut bytes = side.as_bytes().to_vec();
    for part in path.components() {
        if let Component::Normal(name) = part {
            bytes.push(b'/');
            bytes.extend(name.as_encoded_bytes());
        }
    }
    let is_plain =
        |name: &str| printable(name) == name && !name.contains(['"', '\\']) && !name.ends_with(' ');
    match str::from_utf8(&bytes) {
        // A tab shows where a name with spaces ends.
        Ok(name) if is_plain(name) && name.contains(' ') => format!("{name}\t"),
        Ok(name) if is_plain(name) => name.to_owned(),
        _ => {
            let spell = |&byte: &u8| match byte {
                b'"' | b'\\' => format!("\\{}", char::from(byte)),
                b' '..=b'~' => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            };
            format!("\"{}\"", bytes.iter().map(spell).collect::<String>())
        }
    }
}
