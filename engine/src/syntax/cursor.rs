//! A place in a pattern or template, and the ways to read on from it.

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub source: &'a str,
    /// Always on a character boundary.
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, at: 0 }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.at == self.source.len()
    }

    /// The next byte, which is all it takes to recognize syntax.
    #[inline]
    pub fn byte(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn sees(&self, text: &str) -> bool {
        self.source.as_bytes()[self.at..].starts_with(text.as_bytes())
    }

    pub fn sees_digit(&self, radix: u32) -> bool {
        self.peek().is_some_and(|c| c.is_digit(radix))
    }

    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        if seen {
            self.at += text.len();
        }
        seen
    }

    /// Takes the first of the spellings that comes next, and gives its meaning.
    pub fn eat_any<T: Copy>(&mut self, spellings: &[(&str, T)]) -> Option<T> {
        spellings
            .iter()
            .find(|(text, _)| self.eat(text))
            .map(|&(_, meaning)| meaning)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The text before `end`, which is taken too. Does not move if there is no `end`.
    pub fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let (taken, _) = self.rest().split_once(end)?;
        self.at += taken.len() + end.len();
        Some(taken)
    }

    /// A number of one to `most` digits. One that does not fit gives `u32::MAX`.
    pub fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut number = None;
        for digit in self
            .rest()
            .chars()
            .take(most)
            .map_while(|c| c.to_digit(radix))
        {
            number = Some(
                number
                    .unwrap_or(0u32)
                    .saturating_mul(radix)
                    .saturating_add(digit),
            );
            self.at += 1;
        }
        number
    }

    pub fn number(&mut self, radix: u32) -> Option<u32> {
        self.digits(radix, usize::MAX)
    }

    /// A number of exactly `count` digits.
    pub fn exact_digits(&mut self, radix: u32, count: usize) -> Option<u32> {
        let start = self.at;
        self.digits(radix, count)
            .filter(|_| self.at - start == count)
    }

    /// Starting from `number`, takes further digits for as long as the value stays within `largest`.
    pub fn digits_within(
        &mut self,
        radix: u32,
        most: usize,
        mut number: usize,
        largest: usize,
    ) -> usize {
        for digit in self
            .rest()
            .chars()
            .take(most)
            .map_while(|c| c.to_digit(radix))
        {
            let longer = number * radix as usize + digit as usize;
            if longer > largest {
                break;
            }
            number = longer;
            self.at += 1;
        }
        number
    }

    /// Runs `read`, and goes back to here if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        read(&mut trial).inspect(|_| *self = trial)
    }
}
