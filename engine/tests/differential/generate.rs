//! Random cases, in the syntax of each flavor. They do not go through lariat's own printer, so a
//! mistake that its parser and its printer share still shows.

use fastrand::Rng;
use lariat_engine::Flavor;

const LETTERS: [&str; 10] = ["a", "a", "a", "b", "b", "c", "A", "1", " ", "é"];
const MOST_GROUPS: usize = 3;

/// The lists have a space between their entries. In a wrapper, `…` stands for what it holds.
#[derive(Clone, Copy)]
struct Syntax {
    classes: &'static str,
    assertions: &'static str,
    repeats: &'static str,
    group: &'static str,
    either: &'static str,
    /// They match text, so they can be repeated.
    wrappers: &'static str,
    look_around: &'static str,
    /// They mention group 1.
    references: &'static str,
    /// In a template: the whole match, and what precedes a group's number.
    template: [&'static str; 2],
}

const PERL: Syntax = Syntax {
    classes: r". \w \W \d \s \S \n [ab] [^a] [a-c1] [^\W1]",
    assertions: r"^ $ \b \B",
    repeats: "* + ? {2} {0,2} {1,} *? +? ?? {1,2}?",
    group: "(…)",
    either: "|",
    wrappers: "(?:…)",
    look_around: "(?=…) (?!…) (?<=a) (?<!b) (?<=[ab]c)",
    references: r"(?:\1)",
    template: ["$&", "$"],
};

const POSSESSIVE: Syntax = Syntax {
    repeats: "* + ? {2} {0,2} {1,} *? +? ?? {1,2}? *+ ++ ?+",
    wrappers: "(?:…) (?:…) (?>…) (?i:…)",
    ..PERL
};

const EXTENDED: Syntax = Syntax {
    classes: r". \w \W \s [ab] [^a] [a-c1] [[:digit:]] [[:upper:]]",
    assertions: r"^ $ \< \> \b",
    repeats: "* + ? {2} {0,2} {1,}",
    wrappers: "",
    look_around: "",
    references: "",
    template: ["&", "\\"],
    ..PERL
};

fn syntax_of(flavor: Flavor) -> Syntax {
    match flavor {
        Flavor::Pcre => Syntax {
            assertions: r"^ $ \b \B \A \z \Z (*SKIP) (*PRUNE)",
            references: r"(?:\1) (?1) (?(1)a|b)",
            ..POSSESSIVE
        },
        Flavor::TextMate => Syntax {
            classes: r". \w \W \d \s \h \n [ab] [^a] [a-c&&[^b]] \p{Upper}",
            assertions: r"^ $ \b \B \A \z \Z",
            references: r"(?:\1) (?(1)a|b)",
            ..POSSESSIVE
        },
        Flavor::Java => POSSESSIVE,
        Flavor::Python => Syntax {
            template: [r"\g<0>", "\\"],
            ..POSSESSIVE
        },
        Flavor::Boost => Syntax {
            assertions: r"^ $ \b \< \>",
            ..POSSESSIVE
        },
        Flavor::Are => Syntax {
            classes: r". \w \W \d \s \n [ab] [^a] [a-c1] [[:upper:]]",
            assertions: r"^ $ \m \M \y \Y",
            look_around: "(?=a) (?!b) (?=[ab]c)",
            references: "",
            ..PERL
        },
        Flavor::Ere => EXTENDED,
        Flavor::Sed => Syntax {
            repeats: r"* \+ \? \{2\} \{0,2\} \{1,\}",
            group: r"\(…\)",
            either: r"\|",
            ..EXTENDED
        },
        Flavor::Vim => Syntax {
            classes: r". \w \W \d \s \a \u \k [ab] [^a] [a-c1]",
            assertions: r"^ $ \< \>",
            repeats: r"* \+ \= \{2} \{,2} \{1,} \{-} \{-1,}",
            group: r"\(…\)",
            either: r"\|",
            wrappers: r"\%(…\)",
            look_around: r"\%(…\)\@= \%(…\)\@! \%(ab\)\@=",
            references: r"\1",
            ..EXTENDED
        },
        _ => PERL,
    }
}

struct PatternWriter {
    syntax: Syntax,
    random: Rng,
    groups: usize,
    is_first_group_closed: bool,
}

impl PatternWriter {
    /// A letter if the list is empty.
    fn one_of(&mut self, list: &'static str) -> &'static str {
        let entries: Vec<&str> = list.split_whitespace().collect();
        let letter = LETTERS[self.random.usize(..LETTERS.len())];
        self.random.choice(entries).unwrap_or(letter)
    }

    fn alternatives(&mut self, depth: usize) -> String {
        let count = 1 + usize::from(self.random.usize(..3) == 0);
        let branches: Vec<String> = (0..count).map(|_| self.sequence(depth)).collect();
        branches.join(self.syntax.either)
    }

    fn sequence(&mut self, depth: usize) -> String {
        (0..self.random.usize(1..4))
            .map(|_| self.item(depth))
            .collect()
    }

    fn wrap(&mut self, wrappers: &'static str, depth: usize) -> String {
        let wrapper = self.one_of(wrappers);
        match wrapper.split_once('…') {
            Some((open, close)) => format!("{open}{}{close}", self.alternatives(depth - 1)),
            None => wrapper.to_owned(),
        }
    }

    fn item(&mut self, depth: usize) -> String {
        let syntax = self.syntax;
        let atom = match self.random.usize(..12) {
            0 => return self.one_of(syntax.assertions).to_owned(),
            1 if depth > 0 => return self.wrap(syntax.look_around, depth),
            2 if depth > 0 => self.wrap(syntax.wrappers, depth),
            3 | 4 if depth > 0 && self.groups < MOST_GROUPS => {
                self.groups += 1;
                let is_first = self.groups == 1;
                let group = self.wrap(syntax.group, depth);
                self.is_first_group_closed |= is_first;
                group
            }
            5 if self.is_first_group_closed => self.one_of(syntax.references).to_owned(),
            6..9 => self.one_of(syntax.classes).to_owned(),
            _ => self.one_of("").to_owned(),
        };
        if self.random.usize(..3) == 0 {
            atom + self.one_of(syntax.repeats)
        } else {
            atom
        }
    }
}

#[derive(Debug)]
pub struct Case {
    pub pattern: String,
    /// It writes `<MATCH,GROUP,GROUP>`.
    pub template: String,
    /// One or two lines, each with its line break.
    pub text: String,
}

impl Case {
    pub fn new(flavor: Flavor, seed: u64) -> Case {
        let mut writer = PatternWriter {
            syntax: syntax_of(flavor),
            random: Rng::with_seed(seed),
            groups: 0,
            is_first_group_closed: false,
        };
        let pattern = writer.alternatives(2);
        let [whole, sigil] = writer.syntax.template;
        let groups: String = (1..=writer.groups)
            .map(|group| format!(",{sigil}{group}"))
            .collect();
        let mut text = String::new();
        for _ in 0..writer.random.usize(1..3) {
            text.extend((0..writer.random.usize(1..9)).map(|_| writer.one_of("")));
            text.push('\n');
        }
        Case {
            pattern,
            template: format!("<{whole}{groups}>"),
            text,
        }
    }
}
