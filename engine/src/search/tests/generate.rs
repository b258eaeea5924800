//! Random patterns and texts over a small alphabet, so that they often match, and often nearly do.

use crate::Flavor;

// In these lists, a word that is there twice is twice as likely.
const LITERALS: &str = r"a a b b c ab abc \x20 \n 1 - é k ж €";
const CLASSES: &str = r". . \w \w \W \s \S \d [ab] [^a] [^b\n] [a-cé] [жé] [[:alpha:]] [\w\W]";
const COUNTS: &str = "* * * + + + ? ? {2} {0,2} {1,3} {2,} {3,5} {0,120} {2,120}";

/// The same seed gives the same cases everywhere.
pub struct Random {
    numbers: fastrand::Rng,
    /// Patterns have only what an automaton can do.
    is_regular: bool,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self {
            numbers: fastrand::Rng::with_seed(seed),
            is_regular: false,
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.numbers.usize(..bound)
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn word<'a>(&mut self, words: &'a str) -> &'a str {
        self.pick(&words.split_whitespace().collect::<Vec<_>>())
    }

    pub fn flavor(&mut self) -> Flavor {
        self.pick(&[
            Flavor::Pcre,
            Flavor::Pcre,
            Flavor::Pcre,
            Flavor::TextMate,
            Flavor::TextMate,
            Flavor::Are,
        ])
    }

    /// One flavor for each rule on empty rounds and on which match wins.
    pub fn any_flavor(&mut self) -> Flavor {
        if self.one_in(4) {
            Flavor::JavaScript
        } else {
            self.flavor()
        }
    }

    pub fn text(&mut self, max_pieces: usize) -> String {
        const PIECES: [&str; 22] = [
            "a", "a", "a", "b", "b", "c", "ab", "abc", "aaaa", " ", " ", "\n", "1", "-", "é", "K",
            "k", "\u{212a}", "Ж", "€", "😀", "\r",
        ];
        let variety = self.pick(&[5, 12, 14, PIECES.len(), PIECES.len()]);
        (0..self.below(max_pieces + 1))
            .map(|_| PIECES[self.below(variety)])
            .collect()
    }

    /// Not always a valid one.
    pub fn pattern(&mut self, flavor: Flavor) -> String {
        let depth = self.pick(&[0, 1, 1, 2, 2, 3]);
        let options = self.pick(&["", "", "", "", "(?i)"]);
        options.to_owned() + &self.alternatives(flavor, depth)
    }

    pub fn regular_pattern(&mut self, flavor: Flavor) -> String {
        self.is_regular = true;
        let depth = self.pick(&[0, 1, 1, 2, 2, 3]);
        let pattern = self.alternatives(flavor, depth);
        self.is_regular = false;
        pattern
    }

    /// A `pcre` pattern of many branches, each with some literals in a row.
    pub fn many_branches(&mut self) -> String {
        let has_words_only = self.one_in(2);
        let branch = |random: &mut Self| {
            let mut parts = vec![];
            parts.resize_with(2 + random.below(5), || random.word(LITERALS).to_owned());
            if !has_words_only {
                parts.insert(0, random.item(Flavor::Pcre, 0));
                parts.push(random.item(Flavor::Pcre, 0));
            }
            parts.concat()
        };
        let count = self.pick(&[2, 3, 12, 30]);
        let branches: Vec<String> = (0..count).map(|_| branch(self)).collect();
        branches.join("|")
    }

    /// A `pcre` pattern with one of `words` at the end of some of its groups and branches.
    pub fn pattern_with(&mut self, words: &str) -> String {
        let pattern = self.pattern(Flavor::Pcre) + "|";
        let mut extended = String::new();
        for c in pattern.chars() {
            if matches!(c, ')' | '|') && self.one_in(3) && !extended.ends_with(char::is_uppercase) {
                extended += self.word(words);
                extended += self.pick(&["", "a", "b", r"\b"]);
            }
            extended.push(c);
        }
        extended + "c"
    }

    fn alternatives(&mut self, flavor: Flavor, depth: usize) -> String {
        let count = self.pick(&[1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 10]);
        let depth = if count > 3 { 0 } else { depth };
        (0..count)
            .map(|_| self.sequence(flavor, depth))
            .collect::<Vec<_>>()
            .join("|")
    }

    fn sequence(&mut self, flavor: Flavor, depth: usize) -> String {
        (0..self.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 5]))
            .map(|_| self.item(flavor, depth))
            .collect()
    }

    fn item(&mut self, flavor: Flavor, depth: usize) -> String {
        let has_atomic_groups =
            !matches!(flavor, Flavor::Are | Flavor::JavaScript) && !self.is_regular;
        let atom = match self.below(if depth == 0 { 14 } else { 22 }) {
            0..6 => self.word(LITERALS).to_owned(),
            6..11 => self.word(CLASSES).to_owned(),
            11..13 => return self.assertion(flavor).to_owned(),
            13 if self.is_regular => {
                return self.word("(?=a) (?!b) (?<=a) (?<![bé]) (?!\\w)").to_owned();
            }
            13 if self.one_in(2) => return self.exotic(flavor).to_owned(),
            13 => "a".to_owned(),
            14..19 => self.group("( ( (?: (?:", flavor, depth),
            _ if self.is_regular => self.group("( (?:", flavor, depth),
            19 if has_atomic_groups => {
                self.group("(?> (?> (?> (?(1) (?(?=a) (?~ (?~|ab|", flavor, depth)
            }
            _ => return self.group("(?= (?! (?<= (?<!", flavor, depth),
        };
        if self.one_in(2) {
            return atom;
        }
        let possessive = if has_atomic_groups { "+" } else { "" };
        let greed = self.pick(&["", "", "", "", "?", possessive]);
        atom + self.word(COUNTS) + greed
    }

    fn group(&mut self, openers: &str, flavor: Flavor, depth: usize) -> String {
        let opener = self.word(openers);
        format!("{opener}{})", self.alternatives(flavor, depth - 1))
    }

    fn assertion(&mut self, flavor: Flavor) -> &'static str {
        self.word(match flavor {
            Flavor::Are => r"^ $ \y \Y \m \M \A \Z",
            Flavor::JavaScript => r"^ $ \b \B",
            _ => r"^ $ \b \b \B \A \z \Z \G",
        })
    }

    fn exotic(&mut self, flavor: Flavor) -> &'static str {
        self.word(match flavor {
            Flavor::Are | Flavor::JavaScript => r"\1 (a)",
            Flavor::TextMate => r"\1 \1 \2 \g<1> \K \R \X \y",
            _ => r"\1 \1 \2 (?1) (?1) (?R)? \K \R \X (*SKIP) (*F) (*PRUNE) (*ACCEPT) (*THEN)",
        })
    }
}
