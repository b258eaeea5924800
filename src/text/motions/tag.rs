//! The element of HTML or XML around the cursor, as an object.

use std::ops::Range;

use super::{Found, Object, Reach, Side, Step, Walker, Wanted};
use crate::text::Direction::{self, Backward, Forward};

/// After this much text with no `>`, a `<` is taken to start no tag.
const MAX_TAG_BYTES: usize = if cfg!(test) { 64 } else { 4096 };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Opens,
    Closes,
}

struct Tag {
    range: Range<usize>,
    role: Role,
    /// In lower case.
    name: String,
}

/// The tag that starts under a walker. Comments, and tags such as `<br/>`, are none.
fn tag_at(walker: &Walker) -> Option<Tag> {
    if walker.char() != Some('<') {
        return None;
    }
    let ahead = walker.text.slice(walker.at + 1..walker.at + MAX_TAG_BYTES);
    let (inside, _) = ahead.split_once('>')?;
    let (role, rest) = match inside.strip_prefix('/') {
        Some(rest) => (Role::Closes, rest),
        None => (Role::Opens, inside),
    };
    let name = rest.split(char::is_whitespace).next()?;
    let is_tag = !name.is_empty() && !name.contains(['!', '/']) && !inside.ends_with('/');
    is_tag.then(|| Tag {
        range: walker.at..walker.at + "<>".len() + inside.len(),
        role,
        name: name.to_lowercase(),
    })
}

/// The tags that start beyond a walker, the nearest first.
fn tags(mut walker: Walker, direction: Direction) -> impl Iterator<Item = Tag> {
    let steps =
        std::iter::from_fn(move || (walker.step(direction) != Step::Stuck).then_some(walker));
    steps.filter_map(|walker| tag_at(&walker))
}

/// The first tag of a role that the tags before it leave without a partner.
fn unpaired(mut tags: impl Iterator<Item = Tag>, role: Role) -> Option<Tag> {
    let mut depth = 0_isize;
    tags.find(|tag| {
        depth += if tag.role == role { -1 } else { 1 };
        depth < 0
    })
}

/// The tags of the element that opens before a walker and does not close before `end`.
fn element(mut walker: Walker, count: usize, end: usize) -> Option<[Tag; 2]> {
    let mut levels = count;
    loop {
        let open = unpaired(tags(walker, Backward), Role::Opens)?;
        walker.at = open.range.start;
        levels = levels.saturating_sub(1);
        let namesakes = tags(walker, Forward).filter(|tag| tag.name == open.name);
        // An element that is never closed, such as `<br>`, is passed over.
        if levels == 0
            && let Some(close) = unpaired(namesakes, Role::Closes)
            && close.range.start >= end
        {
            return Some([open, close]);
        }
    }
}

/// From inside a tag, goes to a place between that tag and its partner.
fn enter_element(walker: &mut Walker) {
    walker.leave_indentation();
    let mut start = *walker;
    while !start.is_on("<") && start.left() {}
    match tag_at(&start).filter(|tag| tag.range.contains(&walker.at)) {
        Some(tag) if tag.role == Role::Opens => walker.at = tag.range.end - 1,
        Some(tag) => walker.at = tag.range.start,
        None => {}
    }
}

pub fn object(cursor: Walker, wanted: Wanted) -> Found {
    let other_end = wanted.anchor.unwrap_or(cursor.at);
    let selected = [other_end.min(cursor.at), other_end.max(cursor.at)];
    let mut walker = cursor.to(selected[0]);
    let mut end = selected[1];
    if other_end == cursor.at {
        enter_element(&mut walker);
        end = end.min(walker.at);
    }
    let [open, close] = element(walker, wanted.count, end).ok_or(cursor.missing())?;
    let inner = open.range.end..close.range.start;
    let inner_ends = [inner.start, cursor.text.previous_boundary(inner.end)];
    let adds_nothing = wanted.anchor.is_some() && inner_ends == selected;
    let ([anchor, head], reach) = if wanted.side == Side::Around || adds_nothing {
        ([open.range.start, close.range.end - 1], Reach::Inclusive)
    } else if wanted.anchor.is_none() {
        ([inner.start, inner.end], Reach::Exclusive)
    } else {
        (
            [inner.start, inner_ends[1].max(inner.start)],
            Reach::Inclusive,
        )
    };
    Ok(Object {
        takes_break: true,
        ..Object::new(anchor, head, reach)
    })
}
