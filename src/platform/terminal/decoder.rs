//! Cuts the bytes from a terminal into events. `terminput` says what each sequence means; this decides where it ends.
//!
//! That takes a clock, which crossterm's reader lacks. `ESC [` is both Alt+[ and the start of most sequences, and
//! `ESC O` is both Alt+Shift+O and the start of the rest. Only a pause after them tells which.

use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use memchr::memmem;

use super::Report;
use super::multiplexer::Multiplexer;

const BEL: u8 = 0x07;
const ESC: u8 = 0x1B;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// How a terminal starts to say what it is.
const DEVICE_ATTRIBUTES: &[u8] = b"\x1b[>";
/// How it starts to say what colour its background is.
const BACKGROUND: &[u8] = b"\x1b]11;";
/// `ESC [ M` and three bytes, from terminals without the newer mouse reports.
const X10_MOUSE_BYTES: usize = 6;

/// The letters that end a known sequence of three bytes. After any other, the first two were a chord.
const CSI_LETTERS: &[u8] = b"ABCDEFGHILOPQRSZabcd";
const SS3_LETTERS: &[u8] = b"ABCDEFHMPQRSabcd";

/// The parts of one sequence arrive closer together than this, and keys that a person presses further apart.
const SEQUENCE_GAP: Duration = Duration::from_millis(25);
/// A sequence that has got as far as its parameters is hardly a chord, so a slow link gets this long to finish it.
const PARAMETER_GAP: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Decoder {
    /// `ESC O` and a letter is Esc and text if more text follows it, as in vi's `<Esc>OHello`.
    pub expects_text: bool,
    bytes: Vec<u8>,
    /// How many of `bytes` have been decoded.
    decoded: usize,
    /// How many bytes of an unfinished paste are known not to start its end mark.
    paste_searched: usize,
    /// The last event came from an `ESC` that started no sequence.
    follows_escape: bool,
    /// The pending `ESC` has been reported as the Esc key already.
    is_escape_reported: bool,
}

/// What stands at the start of the pending bytes.
enum Token {
    /// This many bytes, for `terminput` to read.
    Sequence(usize),
    /// A bracketed paste with this many bytes between its marks.
    Paste(usize),
    /// This many bytes that tell the background's colour.
    Background(usize),
    /// `ESC [`, `ESC ]` or `ESC O` that starts no sequence.
    Chord,
    /// A byte that starts no UTF-8 character.
    Invalid,
    Incomplete,
}

impl Decoder {
    /// Adds bytes that came after a pause of `pause`.
    pub fn feed(&mut self, bytes: &[u8], pause: Duration) {
        self.bytes.drain(..self.decoded);
        self.decoded = 0;
        // Esc is reported at once, since it must cancel at once. If a slow link had only cut a sequence after its
        // first byte, the rest must not be typed.
        if self.bytes.is_empty() && std::mem::take(&mut self.follows_escape) {
            self.is_escape_reported =
                pause < SEQUENCE_GAP && (bytes.starts_with(b"[") || bytes.starts_with(b"]1"));
            if self.is_escape_reported {
                self.bytes.push(ESC);
            }
        }
        self.bytes.extend_from_slice(bytes);
    }

    /// How long to wait for the rest of an unfinished sequence before calling [`Decoder::give_up`].
    pub fn timeout(&self) -> Option<Duration> {
        match self.pending() {
            pending if pending.starts_with(PASTE_START) => None,
            [ESC, b'[' | b'O'] | [ESC, b'[', b'['] => Some(SEQUENCE_GAP),
            [ESC, b'[', ..] => Some(PARAMETER_GAP),
            pending if pending.starts_with(BACKGROUND) => Some(PARAMETER_GAP),
            [ESC, b']', ..] => Some(SEQUENCE_GAP),
            _ => None,
        }
    }

    /// Takes the start of an unfinished sequence for a chord.
    pub fn give_up(&mut self) -> Event {
        let ch = char::from(self.pending()[1]);
        self.decoded += 2;
        self.follows_escape = false;
        let modifiers = if std::mem::take(&mut self.is_escape_reported) {
            KeyModifiers::NONE
        } else {
            KeyModifiers::ALT
        };
        Event::Key(KeyEvent::new(KeyCode::Char(ch), modifiers))
    }

    /// The next whole event. Sequences that mean nothing to us are dropped.
    pub fn next_event(&mut self) -> Option<Report> {
        loop {
            let event = match self.next_token() {
                Token::Incomplete => return None,
                Token::Chord => Some(Report::Event(self.give_up())),
                Token::Paste(length) => Some(Report::Event(self.take_paste(length))),
                Token::Sequence(length) => self.take_sequence(length).map(Report::Event),
                Token::Background(length) => self.take_background(length),
                Token::Invalid => {
                    self.decoded += 1;
                    None
                }
            };
            self.is_escape_reported = false;
            if event.is_some() {
                return event;
            }
        }
    }

    fn pending(&self) -> &[u8] {
        &self.bytes[self.decoded..]
    }

    fn next_token(&mut self) -> Token {
        match self.pending() {
            pending if pending.starts_with(PASTE_START) => self.paste_token(),
            [ESC] | [ESC, ESC, ..] => Token::Sequence(1),
            [ESC, b'O'] => Token::Incomplete,
            [ESC, b'O', _, rest @ ..]
                if self.expects_text && !rest.is_empty() && !rest.starts_with(b"\x1bO") =>
            {
                Token::Chord
            }
            [ESC, b'O', letter, ..] if SS3_LETTERS.contains(letter) => Token::Sequence(3),
            [ESC, b'O', ..] => Token::Chord,
            pending @ [ESC, b'[', ..] => control_sequence(pending),
            pending @ [ESC, b']', ..] => background_report(pending),
            [ESC, rest @ ..] => match character(rest) {
                Token::Sequence(length) => Token::Sequence(1 + length),
                other => other,
            },
            pending => character(pending),
        }
    }

    fn paste_token(&mut self) -> Token {
        let text = &self.pending()[PASTE_START.len()..];
        if let Some(at) = memmem::find(&text[self.paste_searched..], PASTE_END) {
            return Token::Paste(std::mem::take(&mut self.paste_searched) + at);
        }
        self.paste_searched = text.len().saturating_sub(PASTE_END.len());
        Token::Incomplete
    }

    fn take_paste(&mut self, length: usize) -> Event {
        let text = &self.pending()[PASTE_START.len()..][..length];
        let text = String::from_utf8_lossy(text).into_owned();
        self.decoded += PASTE_START.len() + length + PASTE_END.len();
        self.follows_escape = false;
        Event::Paste(text)
    }

    /// The colour is written `rgb:RRRR/GGGG/BBBB`, with one to four digits in each part.
    fn take_background(&mut self, length: usize) -> Option<Report> {
        let report = &self.bytes[self.decoded..][..length];
        self.decoded += length;
        self.follows_escape = false;
        let (_, color) = std::str::from_utf8(report).ok()?.split_once(':')?;
        let mut parts = color.split('/').map(|part| {
            let digits = part.trim_end_matches(['\x07', '\x1b', '\\']);
            // A single digit stands for two of its kind.
            u8::from_str_radix(digits.repeat(2).get(..2)?, 16).ok()
        });
        Some(Report::Background([
            parts.next()??,
            parts.next()??,
            parts.next()??,
        ]))
    }

    fn take_sequence(&mut self, length: usize) -> Option<Event> {
        let sequence = &self.bytes[self.decoded..][..length];
        self.decoded += length;
        let follows_escape = self.follows_escape || self.is_escape_reported;
        self.follows_escape = sequence == [ESC];
        if let Some(attributes) = sequence.strip_prefix(DEVICE_ATTRIBUTES) {
            Multiplexer::identify(attributes);
            return None;
        }
        let event = terminput::Event::parse_from(sequence).ok()??;
        let event = terminput_crossterm::to_crossterm(event).ok()?;
        // rxvt and PuTTY send Alt+Delete as Esc and Delete. That must not delete a character.
        let is_delete = event == Event::Key(KeyCode::Delete.into());
        (!(follows_escape && is_delete)).then_some(event)
    }
}

/// Measures what starts with `ESC [`.
fn control_sequence(bytes: &[u8]) -> Token {
    let of_length = |length: usize| {
        if bytes.len() < length {
            Token::Incomplete
        } else {
            Token::Sequence(length)
        }
    };
    let is_parameter = |byte: &&u8| (b'0'..=b'?').contains(byte);
    let parameters = bytes[2..].iter().take_while(is_parameter).count();
    match (parameters, bytes.get(2 + parameters)) {
        (_, None) => Token::Incomplete,
        (0, Some(b'M')) => of_length(X10_MOUSE_BYTES),
        // F1 to F5 on the Linux console.
        (0, Some(b'[')) if matches!(bytes.get(3), None | Some(b'A'..=b'E')) => of_length(4),
        (0, Some(b'[')) => Token::Chord,
        (0, Some(letter)) if CSI_LETTERS.contains(letter) => Token::Sequence(3),
        // rxvt ends its shifted keys with `$`.
        (1.., Some(b'@'..=b'~' | b'$')) => Token::Sequence(3 + parameters),
        _ => Token::Chord,
    }
}

/// Measures what starts with `ESC ]`. The only such sequence that is asked for ends with BEL or `ESC \`.
fn background_report(bytes: &[u8]) -> Token {
    let Some(rest) = bytes.strip_prefix(BACKGROUND) else {
        let may_go_on = BACKGROUND.starts_with(bytes);
        return if may_go_on {
            Token::Incomplete
        } else {
            Token::Chord
        };
    };
    let is_color = |byte: &&u8| byte.is_ascii_hexdigit() || b"rg:/#?".contains(byte);
    let end = BACKGROUND.len() + rest.iter().take_while(is_color).count();
    match bytes[end..] {
        [] | [ESC] => Token::Incomplete,
        [BEL, ..] => Token::Background(end + 1),
        [ESC, b'\\', ..] => Token::Background(end + 2),
        _ => Token::Background(end),
    }
}

/// Measures the UTF-8 character at the start of `bytes`.
fn character(bytes: &[u8]) -> Token {
    for length in 1..=bytes.len() {
        match std::str::from_utf8(&bytes[..length]) {
            Ok(_) => return Token::Sequence(length),
            Err(error) if error.error_len().is_some() => return Token::Invalid,
            Err(_) => {}
        }
    }
    Token::Incomplete
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The events for reads that follow each other at once. An empty read stands for a long pause.
    fn decode(reads: &[&[u8]]) -> String {
        let mut decoder = Decoder::default();
        let mut events = Vec::new();
        let mut pause = Duration::ZERO;
        for read in reads {
            if read.is_empty() {
                pause = PARAMETER_GAP;
                events.extend(decoder.timeout().map(|_| Report::Event(decoder.give_up())));
            } else {
                decoder.feed(read, std::mem::take(&mut pause));
            }
            events.extend(std::iter::from_fn(|| decoder.next_event()));
        }
        let names: Vec<String> = events.iter().map(name).collect();
        names.join(" ")
    }

    fn name(report: &Report) -> String {
        let Report::Event(event) = report else {
            return format!("{report:?}");
        };
        let Event::Key(key) = event else {
            return format!("{event:?}");
        };
        let is_alt = key.modifiers.contains(KeyModifiers::ALT);
        let prefix = if is_alt { "Alt+" } else { "" };
        match key.code {
            KeyCode::Char(ch) => format!("{prefix}{ch}"),
            code => format!("{prefix}{code:?}"),
        }
    }

    #[test]
    fn a_chord_that_looks_like_the_start_of_a_sequence_swallows_nothing() {
        assert_eq!(decode(&[b"\x1b[", b"", b"A"]), "Alt+[ A");
        assert_eq!(decode(&[b"\x1bO", b"", b"P"]), "Alt+O P");
        assert_eq!(decode(&[b"\x1b[xy\x1bOz"]), "Alt+[ x y Alt+O z");
        assert_eq!(decode(&[b"\x1b[12", b""]), "Alt+[ 1 2");
        assert_eq!(decode(&[b"\x1b[\x1b[A"]), "Alt+[ Up");
    }

    #[test]
    fn for_vi_esc_and_a_capital_o_before_text_are_no_function_key() {
        let mut decoder = Decoder {
            expects_text: true,
            ..Decoder::default()
        };
        decoder.feed(b"\x1bOHi\x1b[[x\x1bOA\x1bOP", Duration::ZERO);
        let events = std::iter::from_fn(|| decoder.next_event());
        let names: Vec<String> = events.map(|event| name(&event)).collect();
        assert_eq!(names.join(" "), "Alt+O H i Alt+[ [ x Up F(1)");
    }

    #[test]
    fn input_may_be_cut_anywhere() {
        let bytes = "é\x1b[1;3B\x1b[200~a\x1b[A\r\x1b[201~\x1b[[Ax".as_bytes();
        let wanted = r#"é Alt+Down Paste("a\u{1b}[A\r") F(1) x"#;
        for cut in 1..bytes.len() {
            let (first, second) = bytes.split_at(cut);
            let found = decode(&[first, second]).replace("Esc ", "");
            assert_eq!(found, wanted, "cut at {cut}");
        }
    }

    #[test]
    fn the_backgrounds_colour_is_read_and_types_nothing() {
        for (report, wanted) in [
            ("rgb:ffff/8000/0000\x1b\\", "Background([255, 128, 0]) x"),
            ("rgb:f/80/000\x07", "Background([255, 128, 0]) x"),
            ("rgba:1111/2222/3333/ffff\x07", "Background([17, 34, 51]) x"),
            ("?\x1b\\", "x"),
        ] {
            let bytes = format!("\x1b]11;{report}x").into_bytes();
            for cut in 2..bytes.len() {
                let (first, second) = bytes.split_at(cut);
                assert_eq!(decode(&[first, second]), wanted, "{report:?} cut at {cut}");
            }
        }
        assert_eq!(decode(&[b"\x1b]", b"", b"1"]), "Alt+] 1");
        assert_eq!(decode(&[b"\x1b]12"]), "Alt+] 1 2");
    }

    #[test]
    fn what_is_typed_after_esc_stays_typed() {
        assert_eq!(decode(&[b"\x1b", b"", b"[A"]), "Esc [ A");
        assert_eq!(decode(&[b"\x1b", b"[", b""]), "Esc [");
        assert_eq!(decode(&[b"\x1b", b"a"]), "Esc a");
    }

    #[test]
    fn unknown_sequences_and_invalid_bytes_type_nothing() {
        assert_eq!(decode(&[b"\x1b[99;99z\x1b[E\x1b[2$\xff\xc3a"]), "a");
    }

    #[test]
    fn no_bytes_cause_a_panic() {
        let alphabet = b"\x1b\x1b\x1b[[[O<M;:0012789~umR?$\xc3\xa9\xff ";
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let bytes: Vec<u8> = (0..12)
                .map(|_| alphabet[random.usize(..alphabet.len())])
                .collect();
            assert!(decode(&[&bytes, b"", b"\rabcdefx"]).ends_with('x'));
        }
    }
}
