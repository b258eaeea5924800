//! The brackets and tags that are open at a place in a text, counted line by line.

/// Elements that are never closed would otherwise pile up, and make each end tag slower to find.
const MAX_OPEN_TAGS: usize = 256;

#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    pub brackets: usize,
    pub tags: usize,
}

impl Depth {
    pub fn exceeds(self, other: Depth) -> bool {
        self.brackets > other.brackets || self.tags > other.tags
    }
}

#[derive(Clone, Default)]
pub(super) struct Nesting {
    /// The closers of the open brackets.
    pub brackets: Vec<u8>,
    tags: Vec<String>,
}

impl Nesting {
    pub fn depth(&self) -> Depth {
        Depth {
            brackets: self.brackets.len(),
            tags: self.tags.len(),
        }
    }

    /// Gives the fewest brackets that were open at any point of the line. While typing there are no tokens
    /// to go by, so what looks like a quotation or a comment is stepped over.
    pub fn count_brackets(&mut self, line: &str, line_comment: Option<&str>) -> usize {
        let mut rest = line.as_bytes();
        let mut fewest = self.brackets.len();
        while let [byte, tail @ ..] = rest {
            rest = tail;
            match (byte, tail) {
                (b' ' | b'\t', _)
                    if line_comment.is_some_and(|token| tail.starts_with(token.as_bytes())) =>
                {
                    break;
                }
                (b'(', _) => self.brackets.push(b')'),
                (b'[', _) => self.brackets.push(b']'),
                (b'{', _) => self.brackets.push(b'}'),
                (b'\'', [_, b'\'', after @ ..]) | (b'\\', [_, after @ ..]) => rest = after,
                (b'"', _) => rest = memchr::memchr(b'"', tail).map_or(tail, |end| &tail[end + 1..]),
                _ => {
                    self.brackets.pop_if(|closer| closer == byte);
                }
            }
            fewest = fewest.min(self.brackets.len());
        }
        fewest
    }

    /// The same for tags. An end tag also closes what was left open inside its element, such as `<br>`.
    pub fn count_tags(&mut self, line: &str) -> usize {
        let mut fewest = self.tags.len();
        for piece in line.split('<').skip(1) {
            if let Some(depth) = self.depth_after(piece) {
                self.tags.truncate(depth);
                fewest = fewest.min(depth);
            } else if piece.starts_with(char::is_alphabetic)
                && !piece.contains("/>")
                && self.tags.len() < MAX_OPEN_TAGS
            {
                self.tags.push(name(piece).to_owned());
            }
        }
        fewest
    }

    /// How many tags stay open after an end tag, given from its `/` on. `None` if it closes nothing in sight.
    pub fn depth_after(&self, end_tag: &str) -> Option<usize> {
        let wanted = name(end_tag.strip_prefix('/')?);
        self.tags
            .iter()
            .rposition(|open| open.eq_ignore_ascii_case(wanted))
    }
}

fn name(tag: &str) -> &str {
    tag.split(|ch: char| ch.is_whitespace() || ch == '>')
        .next()
        .unwrap_or_default()
}
