//! Tells whether the program runs inside tmux or GNU screen, each of which limits what reaches the real terminal.
//!
//! The environment mostly says. It cannot when one runs inside the other, or across ssh, where both may pass on just
//! `TERM=screen`. Then the terminal is asked, and its answer is noted whenever it comes.

use std::sync::OnceLock;

/// Asks for the terminal's secondary device attributes.
const QUERY: &str = "\x1b[>c";

static IDENTIFIED: OnceLock<Option<Multiplexer>> = OnceLock::new();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplexer {
    Tmux,
    Screen,
}

impl Multiplexer {
    /// The one that the program talks to directly.
    pub fn current() -> Option<Multiplexer> {
        match IDENTIFIED.get() {
            Some(identified) => *identified,
            None => Multiplexer::from_variables(|name| std::env::var(name).ok()),
        }
    }

    /// The likeliest one for an environment. In doubt that is screen, which can do less.
    pub fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Option<Multiplexer> {
        let is_set = |name| variable(name).is_some_and(|value| !value.is_empty());
        let term = variable("TERM").unwrap_or_default();
        if term.starts_with("tmux") || is_set("TMUX") && !is_set("STY") {
            Some(Multiplexer::Tmux)
        } else if term.starts_with("screen") || is_set("STY") {
            Some(Multiplexer::Screen)
        } else {
            None
        }
    }

    /// What to send to the terminal if the environment leaves a doubt.
    pub fn query() -> Option<&'static str> {
        let is_set = |name| std::env::var_os(name).is_some();
        let is_doubtful = Multiplexer::current() == Some(Multiplexer::Screen)
            && (is_set("TMUX") || !is_set("STY"));
        (is_doubtful && IDENTIFIED.get().is_none()).then_some(QUERY)
    }

    /// Notes the answer to the query. Its first number is the code of `S` or `T`.
    #[cfg(unix)]
    pub(super) fn identify(attributes: &[u8]) {
        IDENTIFIED.get_or_init(|| match attributes {
            [b'8', b'3', b';', ..] => Some(Multiplexer::Screen),
            [b'8', b'4', b';', ..] => Some(Multiplexer::Tmux),
            _ => None,
        });
    }
}
