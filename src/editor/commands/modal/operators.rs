//! Operators. One acts on the visual area at once, or else waits for a motion or an object.

use super::change::{self, Outcome, Rest};
use super::edits::{self, Indentation};
use super::motions::Arrival;
use super::region::{Extent, Region, Span};
use super::registers::{self, Taking};
use super::visual::{self, LastBreak};
use super::{ex, insert, variant};
use crate::config::Action;
use crate::editor::commands::block::Block;
use crate::editor::commands::page::{LINE_END, Page};
use crate::editor::commands::prose;
use crate::editor::context::Context;
use crate::editor::error::{CommandError, CommandResult};
use crate::editor::input::{AreaKind, Operation, Operator, product};
use crate::syntax::comment::{self, CommentError};
use crate::syntax::indent;
use crate::text::motions::Reach;
use crate::text::{Bias, Change, Column, Direction, Selection};

/// An operator with all that it needs.
pub struct Order {
    pub operator: Operator,
    pub region: Region,
    pub register: Option<char>,
    /// How many levels lines are shifted by.
    pub levels: usize,
    /// The column that the cursor goes back to after whole lines, if not to their text.
    pub goal: Option<Column>,
    /// Where the cursor was.
    pub origin: usize,
    /// What is deleted goes into the numbered registers, however little it is.
    pub is_far: bool,
}

impl Order {
    pub fn new(context: &Context, operator: Operator, region: Region) -> Order {
        Order {
            operator,
            region,
            register: None,
            levels: 1,
            goal: Some(change::goal(context)),
            origin: change::cursor(context),
            is_far: false,
        }
    }
}

pub fn start(context: &mut Context, action: &Action) -> CommandResult {
    let operator: Operator = variant(action)?;
    if context.input.operation().is_some() {
        return Err(CommandError::CannotMove);
    }
    let last_break = match operator {
        Operator::Delete | Operator::Change | Operator::Yank => LastBreak::Taken,
        _ => LastBreak::Left,
    };
    let goal = Some(change::goal(context));
    let Some((region, size)) = visual::take_region(context, last_break) else {
        context.input.await_motion(operator, action);
        return Ok(());
    };
    if operator.is_repeatable() {
        change::remember(context, Some(size), vec![action.clone()]);
    }
    let order = Order {
        register: action.register,
        levels: action.times(),
        goal,
        ..Order::new(context, operator, region)
    };
    carry_out(context, order)
}

/// Gives an operator that has been waiting what a motion has passed over.
pub fn complete(
    context: &mut Context,
    operation: Operation,
    motion: &Action,
    mut span: Span,
    arrival: Arrival,
) -> CommandResult {
    let operator = operation.operator;
    let page = Page::of(context);
    let forced = operation.forced.as_ref().map(|forced| forced.kind);
    span.reach = match (forced, span.reach) {
        (Some(AreaKind::Lines), _) => Reach::Lines,
        (Some(AreaKind::Characters), Reach::Exclusive) => Reach::Inclusive,
        (Some(AreaKind::Characters), _) => Reach::Exclusive,
        (_, reach) => reach,
    };
    let shortened = Region::without_last_break(&page, span).filter(|_| !arrival.takes_break);
    let mut goal = Some(change::goal(context));
    let mut region = if forced == Some(AreaKind::Block) {
        let head = Selection {
            goal: arrival.goal,
            ..Selection::cursor(span.head)
        };
        visual::remember_area(context, AreaKind::Block, span.anchor, head);
        let block = Block::between(&page, span.ends());
        let block = if arrival.goal == Some(LINE_END) {
            block.to_line_ends()
        } else {
            block
        };
        Region::of_block(&page, span, block)
    } else if let Some(shortened) = shortened {
        goal = None;
        shortened
    } else {
        Region::of(&page, span)
    };
    if operator == Operator::Delete && forced.is_none() && region.leaves_only_blanks(&page) {
        region.extent = Extent::Lines;
    }
    let is_empty = region.bytes(&page).is_empty();
    if is_empty && converts_case(operator) && page.is_line_start(region.start) {
        // Vim steps back from the end of such a motion, over the line break, and so takes the whole
        // line. In the first line it cannot step back, and takes one character.
        region.extent = Extent::Characters(match region.lines.first.previous() {
            Some(_) => page.text.line_end(region.lines.first),
            None => page.after(region.start),
        });
    }
    if matches!(operator, Operator::ShiftLeft | Operator::ShiftRight) {
        let of_motion = arrival.goal.filter(|_| span.reach != Reach::Lines);
        goal = Some(of_motion.unwrap_or_else(|| change::goal(context)));
    }
    let order = Order {
        register: operation.action.register.or(motion.register),
        goal,
        is_far: arrival.is_jump,
        ..Order::new(context, operator, region)
    };
    if operator.is_repeatable() {
        change::remember(context, None, steps_of(operation, motion));
    }
    if is_empty && span.reach == Reach::Inclusive {
        match operator {
            // `D` on an empty line is no step to undo, while `x` there is.
            Operator::Delete => {
                change::drop_goal(context);
                return Ok(());
            }
            // `C` there empties the register, while `s` leaves it alone.
            Operator::Change if !page.text.is_empty() => {
                registers::check_writable(order.register)?;
                registers::store(
                    context,
                    order.register,
                    region.clip(&page),
                    taking_of(&order),
                );
            }
            _ => {}
        }
    }
    let has_yanked = operator == Operator::Yank && order.register != Some(registers::BLACK_HOLE);
    carry_out(context, order)?;
    if has_yanked && span.reach == Reach::Exclusive && shortened.is_none() {
        change::set_bounds(context, [span.start(), span.last()]);
    }
    Ok(())
}

fn converts_case(operator: Operator) -> bool {
    use Operator::{LowerCase, Rot13, SwapCase, UpperCase};
    matches!(operator, LowerCase | UpperCase | SwapCase | Rot13)
}

/// The actions of a whole command, with all of its count on the first.
fn steps_of(operation: Operation, motion: &Action) -> Vec<Action> {
    let operator = Action {
        count: product(operation.action.count, motion.count),
        ..operation.action
    };
    let motion = Action {
        count: None,
        ..motion.clone()
    };
    let forcing = operation.forced.map(|forced| forced.action);
    [operator]
        .into_iter()
        .chain(forcing)
        .chain([motion])
        .collect()
}

pub fn carry_out(context: &mut Context, order: Order) -> CommandResult {
    let region = order.region;
    let bytes = region.bytes(&Page::of(context)).len();
    change::rest_at(context, Rest::At(region.start));
    let mut convert = |convert: fn(&str) -> String| {
        change::edit(context, bytes, move |page| {
            Ok(edits::convert(page, region, convert))
        })
    };
    match order.operator {
        Operator::LowerCase => convert(str::to_lowercase),
        Operator::UpperCase => convert(str::to_uppercase),
        Operator::SwapCase => convert(edits::swap_case),
        Operator::Rot13 => convert(edits::rot13),
        Operator::Delete => delete(context, &order, |_| Ok(())),
        Operator::Change => change_text(context, &order),
        Operator::Yank => yank(context, region, order.register),
        Operator::ShiftRight => shift(context, &order, Direction::Forward),
        Operator::ShiftLeft => shift(context, &order, Direction::Backward),
        Operator::Reindent => reindent(context, region),
        Operator::Fill | Operator::FillInPlace => fill(context, &order),
        Operator::Comment => toggle_comment(context, region),
        Operator::Filter => ex::open_for_lines(context, region.lines.count(), "!"),
    }
}

pub fn yank(context: &mut Context, region: Region, register: Option<char>) -> CommandResult {
    registers::check_writable(register)?;
    if register == Some(registers::BLACK_HOLE) {
        return Ok(());
    }
    let page = Page::of(context);
    change::set_bounds(context, region.bounds(&page));
    let bytes = region.bytes(&page).len();
    context.run_weighed(
        "Copying",
        bytes,
        move || region.clip(&page),
        move |context, clip| {
            registers::store(context, register, clip, Taking::Yank);
            Ok(())
        },
    )
}

fn taking_of(order: &Order) -> Taking {
    let lines = order.region.lines;
    if lines.first < lines.last || order.region.kind() == AreaKind::Lines {
        Taking::Lines
    } else if order.is_far {
        Taking::Far
    } else {
        Taking::Small
    }
}

/// Applies a plan that removes an order's region, fills the registers, and runs `then`.
fn remove(
    context: &mut Context,
    order: &Order,
    plan: impl FnOnce(&Page) -> Outcome + Send + 'static,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let register = order.register;
    registers::check_writable(register)?;
    let bytes = order.region.bytes(&Page::of(context)).len();
    if context.document().text().is_empty() {
        return then(context);
    }
    if bytes == 0 {
        change::begin(context)?;
        return then(context);
    }
    let taking = taking_of(order);
    change::edit_then(
        context,
        bytes,
        |page| Ok(plan(page)),
        move |context, clip| {
            if let Some(clip) = clip {
                registers::store(context, register, clip, taking);
            }
            then(context)
        },
    )
}

pub fn delete(
    context: &mut Context,
    order: &Order,
    then: impl FnOnce(&mut Context) -> CommandResult + 'static,
) -> CommandResult {
    let Order { region, goal, .. } = *order;
    let is_block_of_nothing = region.kind() == AreaKind::Block
        && region.lines.count() == 1
        && context
            .document()
            .text()
            .line_range(region.lines.first)
            .is_empty();
    if is_block_of_nothing && order.operator == Operator::Delete {
        return then(context);
    }
    remove(
        context,
        order,
        move |page| edits::delete(page, region, goal),
        then,
    )
}

fn change_text(context: &mut Context, order: &Order) -> CommandResult {
    let region = order.region;
    match region.extent {
        Extent::Characters(_) => delete(context, order, insert::begin),
        Extent::Block(block) => delete(context, order, move |context| {
            insert::begin_in_block(context, region.lines, insert::BlockPlace::Gap(block.left()))
        }),
        Extent::Lines => {
            let indentation = if context.document().editing().auto_indent {
                Indentation::Keep
            } else {
                Indentation::Drop
            };
            if region.lines.count() > 1 {
                // Vim deletes the other lines first, so undo comes back to the second.
                let second =
                    Page::of(context).same_byte_in(region.lines.first.next(), region.start);
                change::rest_at(context, Rest::At(second));
            }
            let plan = move |page: &Page| edits::clear_lines(page, region, indentation);
            remove(context, order, plan, insert::begin_indented)
        }
    }
}

fn shift(context: &mut Context, order: &Order, direction: Direction) -> CommandResult {
    let Order { region, levels, .. } = *order;
    let first = region.lines.first;
    let rest = match region.extent {
        Extent::Block(_) => Rest::At(region.start),
        _ => Rest::Column(first, order.goal.unwrap_or_else(|| change::goal(context))),
    };
    shift_then_rest(context, region, direction, levels, move |_, _| rest)
}

pub fn shift_then_rest(
    context: &mut Context,
    region: Region,
    direction: Direction,
    levels: usize,
    rest: impl FnOnce(&Page, &Change) -> Rest + Send + 'static,
) -> CommandResult {
    let lines = Page::of(context).range(region.lines);
    change::edit(context, lines.len(), move |page| {
        let change = edits::shift(page, region, direction, levels)?;
        let end = change
            .shape()
            .map(page.text.line_end(region.lines.last), Bias::After);
        let rest = rest(page, &change);
        Ok(Outcome {
            bounds: Some([region.start, end]),
            ..Outcome::new(change, rest).placed_at(lines.start)
        })
    })
}

fn reindent(context: &mut Context, region: Region) -> CommandResult {
    let language = context.document().language().cloned();
    let language = language.ok_or(CommandError::NoIndentRules)?;
    let rest = Rest::FirstNonBlank(region.lines.first);
    change::edit_as_job(context, move |page, progress| {
        let change = indent::reindent(
            &page.text,
            &language,
            &[region.lines],
            page.unit,
            progress.token(),
        );
        change.map(|change| Outcome::new(change, rest))
    })
}

fn toggle_comment(context: &mut Context, region: Region) -> CommandResult {
    let language = context.document().language().cloned();
    let language = language.ok_or(CommentError::NoComments)?;
    let rest = Rest::Column(region.lines.first, change::goal(context));
    change::edit_as_job(context, move |page, progress| {
        let toggled = comment::toggle(&page.text, &language, &[region.lines], progress.token());
        toggled.map(|toggled| Outcome::new(toggled.change, rest))
    })
}

fn fill(context: &mut Context, order: &Order) -> CommandResult {
    let mut filler = prose::filler(context);
    let Order {
        operator,
        region,
        origin,
        ..
    } = *order;
    let bytes = Page::of(context).range(region.lines).len();
    change::edit(context, bytes, move |page| {
        filler.text = page.text.clone();
        let mut change = Change::default();
        filler.fill(region.lines, &mut change);
        let rest = if operator == Operator::FillInPlace {
            Rest::At(change.shape().map(origin, Bias::After))
        } else {
            let end = change
                .shape()
                .map(page.text.line_end(region.lines.last), Bias::After);
            Rest::FirstNonBlank(page.text.apply(&change).line_of(end))
        };
        Ok(Outcome::new(change, rest))
    })
}
