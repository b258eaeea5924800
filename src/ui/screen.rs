//! The terminal's modes, and frames on their way out. Each frame is one write of only the cells that changed.

use std::io::{self, Write};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crossterm::cursor::{Hide, MoveTo, SetCursorStyle, Show};
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture, KeyboardEnhancementFlags, PopKeyboardEnhancementFlags,
    PushKeyboardEnhancementFlags,
};
use crossterm::style::ResetColor;
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{execute, queue};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::canvas::Regions;
use super::frame::Frame;
use super::row_cache::RowCache;
use super::{draw, row_update};
use crate::config::Settings;
use crate::editor::view::Area;
use crate::editor::{Editor, Focus, HandOver, Mode};
use crate::platform::{self, terminal::Multiplexer};
use crate::text::printable;

/// Whether the terminal is in our modes. Any thread may take it out of them.
static ENTERED: AtomicBool = AtomicBool::new(false);
/// Set when the terminal may no longer show what was last drawn.
static DISTURBED: AtomicBool = AtomicBool::new(false);
/// Set when the terminal's background is not known, or may have changed.
static DOUBTS_BACKGROUND: AtomicBool = AtomicBool::new(false);

/// Whether the cursor has been given another shape than the user's own.
static RESHAPED: AtomicBool = AtomicBool::new(false);

/// How long a frame waits for colours.
const HIGHLIGHT_TIME: Duration = Duration::from_micros(1500);
/// Nothing is drawn past this many columns or rows.
const MAX_SIDE: u16 = 2000;
/// The columns and rows of a terminal that does not say, such as a serial line.
const FALLBACK_SIZE: (u16, u16) = (80, 24);
/// Stops reports of motion with no button down, which would wake the editor for nothing, and keeps those of drags.
const DRAGS_ONLY: &[u8] = b"\x1b[?1003l\x1b[?1002h";

/// Without the alternate keys, Alt+% would arrive as Alt+Shift+5.
const KEYBOARD: KeyboardEnhancementFlags = KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES
    .union(KeyboardEnhancementFlags::REPORT_ALTERNATE_KEYS);

#[derive(Default)]
pub struct Screen {
    shown: Frame,
    next: Frame,
    row_cache: RowCache,
    /// Room for the cells of one row of `shown`, and of one of `next`.
    old_cells: Buffer,
    new_cells: Buffer,
    reports_mouse: bool,
    /// `None` while it is the terminal's own.
    cursor_shape: Option<SetCursorStyle>,
    output: Vec<u8>,
}

impl Screen {
    pub fn enter() -> io::Result<Screen> {
        platform::terminal::make_output_blocking();
        terminal::enable_raw_mode()?;
        ENTERED.store(true, Ordering::SeqCst);
        doubt_background();
        let mut screen = Screen::default();
        // Without line wrap, a terminal that takes an emoji for wider than we do spoils one row and not all.
        queue!(screen.output, EnterAlternateScreen, DisableLineWrap)?;
        // The kitty protocol is switched on unasked, since waiting for an answer would delay the first frame.
        // A terminal that lacks any of these ignores them, and the Windows console refuses them.
        let _ = queue!(screen.output, EnableFocusChange, EnableBracketedPaste);
        let _ = queue!(screen.output, PushKeyboardEnhancementFlags(KEYBOARD));
        screen
            .output
            .extend(Multiplexer::query().unwrap_or_default().bytes());
        Ok(screen)
    }

    /// Makes the next frame a whole one.
    pub fn forget(&mut self) {
        self.shown = Frame::default();
    }

    pub fn suspend(&mut self) -> io::Result<()> {
        crate::file::recovery::flush_all();
        restore();
        let suspended = platform::terminal::stop_job();
        *self = Screen::enter()?;
        suspended
    }

    /// Gives a program the terminal, under a line that says why. The inner result is that program's.
    pub fn hand_over(&mut self, hand_over: &HandOver) -> io::Result<io::Result<ExitStatus>> {
        crate::file::recovery::flush_all();
        restore();
        writeln!(io::stdout(), "{}", printable(&hand_over.heading))?;
        let mut program = Command::new(&hand_over.program);
        let status = platform::terminal::lend(program.args(&hand_over.arguments));
        *self = Screen::enter()?;
        Ok(status)
    }

    /// Takes the terminal back after a stop.
    pub fn resume(&mut self) -> io::Result<()> {
        if !ENTERED.load(Ordering::SeqCst) || platform::terminal::reads_by_line() {
            restore();
            // crossterm does nothing to a terminal that it believes to be raw.
            terminal::disable_raw_mode()?;
            *self = Screen::enter()?;
        }
        self.forget();
        Ok(())
    }

    /// The area of the last frame.
    pub fn area(&self) -> Rect {
        self.shown.area
    }

    /// The size that the next frame must have.
    pub fn next_area(&mut self) -> Area {
        if DISTURBED.swap(false, Ordering::SeqCst) {
            self.forget();
        }
        let area = if self.shown.area.is_empty() {
            measure()
        } else {
            self.shown.area
        };
        Area::sized(area.width.into(), area.height.into())
    }

    /// Draws a frame, and says what is where in it.
    pub fn show(&mut self, editor: &Editor) -> io::Result<Regions> {
        // The first frame does not wait for the highlighter to start. A second one follows it at once.
        let highlight_time = editor.has_drawn().then_some(HIGHLIGHT_TIME);
        let regions = draw::frame(editor, &mut self.next, &mut self.row_cache, highlight_time);
        self.follow_mouse_setting(editor.setup().settings())?;
        // The answer comes as input, whenever it comes. No frame waits for it.
        if editor.setup().follows_background() && DOUBTS_BACKGROUND.swap(false, Ordering::SeqCst) {
            self.output.extend(platform::terminal::BACKGROUND_QUERY);
        }
        self.follow_mode(editor)?;
        let is_whole = self.shown.area.is_empty();
        if is_whole {
            queue!(self.output, ResetColor, Clear(ClearType::All))?;
        }
        let changed: Vec<u16> = self.next.changed_rows(&self.shown).collect();
        if !changed.is_empty() || self.next.cursor != self.shown.cursor || !self.output.is_empty() {
            queue!(self.output, Hide)?;
            let depth = editor.setup().color_depth();
            for y in changed {
                self.next.cells(y, depth, &mut self.new_cells);
                if is_whole {
                    row_update::write_on_blank(&mut self.output, &self.new_cells)?;
                } else {
                    self.shown.cells(y, depth, &mut self.old_cells);
                    row_update::write(&mut self.output, &self.old_cells, &self.new_cells)?;
                }
            }
            if let Some(Position { x, y }) = self.next.cursor {
                queue!(self.output, MoveTo(x, y), Show)?;
            }
            self.send()?;
        }
        std::mem::swap(&mut self.shown, &mut self.next);
        Ok(regions)
    }

    /// Switches mouse reports on or off, if the setting has changed.
    fn follow_mouse_setting(&mut self, settings: &Settings) -> io::Result<()> {
        if self.reports_mouse == settings.mouse {
            return Ok(());
        }
        self.reports_mouse = settings.mouse;
        if settings.mouse {
            queue!(self.output, EnableMouseCapture)?;
            self.output.write_all(DRAGS_ONLY)
        } else {
            queue!(self.output, DisableMouseCapture)
        }
    }

    /// Gives the cursor the shape of the mode, if the keymap has modes.
    fn follow_mode(&mut self, editor: &Editor) -> io::Result<()> {
        let input = editor.input();
        platform::terminal::ESC_PRECEDES_TEXT.store(input.mode().is_some(), Ordering::Relaxed);
        let shape = input.mode().map(|mode| match mode {
            _ if editor.focus() != Focus::Buffer => SetCursorStyle::SteadyBar,
            _ if input.operation().is_some() => SetCursorStyle::SteadyUnderScore,
            Mode::Insert => SetCursorStyle::SteadyBar,
            Mode::Replace => SetCursorStyle::SteadyUnderScore,
            Mode::Normal | Mode::Visual(_) => SetCursorStyle::SteadyBlock,
        });
        if shape == self.cursor_shape {
            return Ok(());
        }
        self.cursor_shape = shape;
        RESHAPED.store(true, Ordering::SeqCst);
        queue!(
            self.output,
            shape.unwrap_or(SetCursorStyle::DefaultUserShape)
        )
    }

    fn send(&mut self) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        if ENTERED.load(Ordering::SeqCst) {
            stdout.write_all(&self.output)?;
        }
        self.output.clear();
        stdout.flush()
    }
}

/// The terminal's size. crossterm opens a file to learn it, so it is not asked at every frame.
pub fn measure() -> Rect {
    let (width, height) = match terminal::size() {
        Ok((width, height)) if width > 0 && height > 0 => (width, height),
        _ => FALLBACK_SIZE,
    };
    Rect::new(0, 0, width.min(MAX_SIDE), height.min(MAX_SIDE))
}

/// A resize may have moved or dropped text, even if the size ends up the same.
pub fn disturb() {
    DISTURBED.store(true, Ordering::SeqCst);
}

/// Makes the next frame ask the terminal for its background.
pub fn doubt_background() {
    DOUBTS_BACKGROUND.store(true, Ordering::SeqCst);
}

/// Leaves the terminal as it was found. Errors are passed over: the terminal may be gone.
pub fn restore() {
    if ENTERED.swap(false, Ordering::SeqCst) {
        let mut stdout = io::stdout().lock();
        let _ = queue!(stdout, PopKeyboardEnhancementFlags);
        let _ = queue!(stdout, DisableBracketedPaste, DisableFocusChange);
        let _ = queue!(stdout, DisableMouseCapture);
        if RESHAPED.swap(false, Ordering::SeqCst) {
            let _ = queue!(stdout, SetCursorStyle::DefaultUserShape);
        }
        let _ = execute!(
            stdout,
            ResetColor,
            EnableLineWrap,
            LeaveAlternateScreen,
            Show
        );
        // When a whole job is stopped, the shell may have taken the terminal already, and set its modes.
        if !platform::terminal::is_in_background() {
            let _ = terminal::disable_raw_mode();
        }
    }
}
