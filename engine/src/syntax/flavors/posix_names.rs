//! The POSIX names of characters, for `[.name.]` and `[=name=]`.

/// The first character of a run, and the names of it and of those after it. A slash parts two names of one.
const RUNS: [(u8, &str); 4] = [
    (
        0,
        "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab FF/form-feed \
         CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US \
         space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe \
         left-parenthesis right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop \
         slash/solidus zero one two three four five six seven eight nine colon semicolon less-than-sign \
         equals-sign greater-than-sign question-mark commercial-at",
    ),
    (
        b'[',
        "left-square-bracket backslash/reverse-solidus right-square-bracket circumflex/circumflex-accent",
    ),
    (b'_', "underscore/low-line grave-accent"),
    (
        b'{',
        "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL",
    ),
];

/// The character that is given as itself or by its name.
pub(super) fn character(name: &str) -> Option<char> {
    if let Ok(itself) = name.parse() {
        return Some(itself);
    }
    RUNS.iter().find_map(|&(first, run)| {
        let is_named = |names: &str| names.split('/').any(|known| known == name);
        let distance = run.split(' ').position(is_named)?;
        Some(char::from(first + distance as u8))
    })
}
