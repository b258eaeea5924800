//! A position in a pattern or template, and the ways to read on from it.

/// It is `Copy`, so reading ahead and going back is an assignment.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub source: &'a str,
    /// Always on a character boundary.
    pub offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, offset: 0 }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    /// The text from `start` to here.
    pub fn since(&self, start: usize) -> &'a str {
        &self.source[start..self.offset]
    }

    #[inline]
    pub fn is_at_end(&self) -> bool {
        self.offset == self.source.len()
    }

    /// The next byte, which is all it takes to recognize syntax.
    #[inline]
    pub fn peek_byte(&self) -> Option<u8> {
        self.source.as_bytes().get(self.offset).copied()
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Whether `text` comes next.
    #[inline]
    pub fn is_at(&self, text: &str) -> bool {
        self.source.as_bytes()[self.offset..].starts_with(text.as_bytes())
    }

    pub fn is_at_digit(&self, radix: u32) -> bool {
        self.peek().is_some_and(|c| c.is_digit(radix))
    }

    /// Takes the next character.
    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.offset += c.len_utf8();
        Some(c)
    }

    /// Goes back to the character that was just taken.
    pub fn unbump(&mut self) {
        self.offset = self.source.floor_char_boundary(self.offset - 1);
    }

    pub fn skip_to_end(&mut self) {
        self.offset = self.source.len();
    }

    /// Takes `text` if it comes next.
    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.is_at(text);
        if is_next {
            self.offset += text.len();
        }
        is_next
    }

    /// As [`Self::eat`], for use with `?` inside [`Self::attempt`].
    pub fn require(&mut self, text: &str) -> Option<()> {
        self.eat(text).then_some(())
    }

    /// Takes the first of the spellings that comes next, and gives its meaning.
    pub fn eat_any<T: Copy>(&mut self, spellings: &[(&str, T)]) -> Option<T> {
        let &(_, meaning) = spellings.iter().find(|(text, _)| self.eat(text))?;
        Some(meaning)
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let len = rest.find(|c| !is_wanted(c)).unwrap_or(rest.len());
        self.offset += len;
        &rest[..len]
    }

    /// The text before `end`, which is taken too. Does not move if there is no `end`.
    pub fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let (taken, _) = self.rest().split_once(end)?;
        self.offset += taken.len() + end.len();
        Some(taken)
    }

    pub fn digit(&mut self, radix: u32) -> Option<u32> {
        self.attempt(|input| input.bump()?.to_digit(radix))
    }

    /// A number of one to `max_digits` digits. One that does not fit gives `u32::MAX`.
    pub fn digits(&mut self, radix: u32, max_digits: usize) -> Option<u32> {
        let mut number = self.digit(radix)?;
        for _ in 1..max_digits {
            let Some(digit) = self.digit(radix) else {
                break;
            };
            number = number.saturating_mul(radix).saturating_add(digit);
        }
        Some(number)
    }

    /// A number of any length. One that does not fit gives `u32::MAX`.
    pub fn number(&mut self, radix: u32) -> Option<u32> {
        self.digits(radix, usize::MAX)
    }

    /// A number of exactly `count` digits. Fewer are taken all the same, so that an error can mark them.
    pub fn exact_digits(&mut self, radix: u32, count: usize) -> Option<u32> {
        let start = self.offset;
        let number = self.digits(radix, count)?;
        (self.offset - start == count).then_some(number)
    }

    /// A decimal number of one digit, and of more for as long as it stays within `largest`.
    pub fn group_digits(&mut self, largest: usize) -> Option<usize> {
        let mut number = self.digit(10)? as usize;
        while let Some(longer) = self.attempt(|input| {
            let longer = number * 10 + input.digit(10)? as usize;
            (longer <= largest).then_some(longer)
        }) {
            number = longer;
        }
        Some(number)
    }

    /// An octal number of up to three digits, as many as fit in a byte.
    pub fn octal_byte(&mut self) -> Option<u32> {
        let max_digits = if matches!(self.peek_byte(), Some(b'0'..=b'3')) {
            3
        } else {
            2
        };
        self.digits(8, max_digits)
    }

    /// Runs `read`, and goes back to here if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }
}
