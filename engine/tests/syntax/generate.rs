//! Seeded random patterns, made of the pieces that each flavor has, and texts for them.

use lariat_engine::Flavor;

const LETTERS: &str = "aaabbbcA1 _-\n\n\rséÉß²\u{301}\u{212a}";

/// What patterns are made of. Each list is separated by spaces.
#[derive(Clone, Copy)]
struct Pieces {
    prefixes: &'static str,
    atoms: &'static str,
    anchors: &'static str,
    /// Each has `…` for its contents.
    groups: &'static str,
    quantifiers: &'static str,
}

const NO_PIECES: Pieces = Pieces {
    prefixes: "",
    atoms: "",
    anchors: "",
    groups: "",
    quantifiers: "",
};

/// What a flavor has in common with others.
fn shared_pieces(flavor: Flavor) -> Pieces {
    let atoms = r"a a b b c ab A 1 s ss k é - \n . . \d \w \W \s \S [ab] [^a] [^a\n] [a-c] \1 \2";
    match flavor {
        Flavor::Vim | Flavor::Sed | Flavor::Ere => Pieces { atoms, ..NO_PIECES },
        _ => Pieces {
            atoms,
            groups: "(…) (…) (…) (…) (?:…) (?:…) (?=…) (?!…) (?<=…) (?<!…)",
            quantifiers: "* * + + ? ? *? +? ?? {2} {1,2} {0,2}? {2,}",
            ..NO_PIECES
        },
    }
}

fn own_pieces(flavor: Flavor) -> Pieces {
    match flavor {
        Flavor::Pcre | Flavor::BBEdit => PCRE,
        Flavor::TextMate => TEXTMATE,
        Flavor::Java => JAVA,
        Flavor::NEdit => NEDIT,
        Flavor::Are => ARE,
        Flavor::Vim => VIM,
        Flavor::Sed => SED,
        Flavor::Ere => ERE,
        Flavor::JavaScript => JAVASCRIPT,
        Flavor::Python => PYTHON,
        Flavor::Boost => BOOST,
        _ => NO_PIECES,
    }
}

const PCRE: Pieces = Pieces {
    prefixes: "(?i) (?s) (?-m) (?U) (?x)",
    atoms: r"\h \R \N \X \r \p{Lu} [[:alpha:]] (?1) (?R)? \k<n> \Q.\E (?(1)a|b) (?(?=a)\w|b) (?|(a)|(b)) a(*SKIP)b",
    anchors: r"^ $ \b \B \A \z \Z \G \K (?i)",
    groups: "(?>…) (?i:…) (?-i:…) (?s:…) (?<n>…)",
    quantifiers: "*+ ++ {1,2}+ {,2}",
};

const TEXTMATE: Pieces = Pieces {
    prefixes: "(?i) (?m) (?W)",
    atoms: r"\h \R \O \X ß [ß] \p{Lu} [[:alpha:]] [\w&&[^a]] \g<1> \k<n> (?(1)a|b) (?(a)b|c) (?~ab) (?~|ab|\w*)",
    anchors: r"^ $ \b \B \A \z \Z \G \K \y",
    groups: "(?>…) (?i:…) (?-i:…) (?m:…) (?<n>…)",
    quantifiers: "*+ ++ {1,2}+ {,2} {2}?",
};

const JAVA: Pieces = Pieces {
    prefixes: "(?i) (?iu) (?s) (?-m) (?U) (?-d)",
    atoms: r"\h \R \p{Lu} \p{Alpha} \p{InBasicLatin} [\w&&[^a]] \k<n> \u00e9",
    anchors: r"^ $ \b \B \A \z \Z \G",
    groups: "(?>…) (?i:…) (?iu:…) (?s:…) (?<n>…)",
    quantifiers: "*+ ++ {1,2}+",
};

const NEDIT: Pieces = Pieces {
    prefixes: "",
    atoms: r"\l \L \y \Y \D \x41",
    anchors: r"^ $ < > \B",
    groups: "(?i…) (?I…) (?n…) (?N…)",
    quantifiers: "{,2} {}",
};

const ARE: Pieces = Pieces {
    prefixes: "(?i) (?s) (?p) (?w)",
    atoms: r"\D [[:alpha:]] [[.hyphen.]]",
    anchors: r"^ $ \m \M \y \Y \A \Z",
    groups: "",
    quantifiers: "{1,1}? {2}?",
};

const VIM: Pieces = Pieces {
    prefixes: r"\c \m",
    atoms: r"\a \k \u \_s \_. \%[ab] \%d97 [[:alpha:]] [[=e=]]",
    anchors: r"^ $ \< \> \%^ \zs \ze",
    groups: r"\(…\) \(…\) \%(…\) \%(…\)\@= \%(…\)\@! \%(…\)\@<= \%(…\)\@> \%(…\&.\)",
    quantifiers: r"* \+ \= \{-} \{2} \{1,2} \{-1,}",
};

const SED: Pieces = Pieces {
    prefixes: "",
    atoms: r"+ ? [[:alpha:]] \x61",
    anchors: r"^ $ \< \> \b \B",
    groups: r"\(…\)",
    quantifiers: r"* \+ \? \{2\} \{1,2\}",
};

const ERE: Pieces = Pieces {
    groups: "(…)",
    quantifiers: "* + ? {2} {1,2} {,2}",
    ..SED
};

const JAVASCRIPT: Pieces = Pieces {
    prefixes: "",
    atoms: r"\p{Lu} \k<n> \u{e9} [^] \- \cJ",
    anchors: r"^ $ \b \B",
    groups: "(?<n>…)",
    quantifiers: "",
};

const PYTHON: Pieces = Pieces {
    prefixes: "(?i) (?s) (?a) (?x)",
    atoms: r"(?P=n) (?(1)a|b) \u00e9",
    anchors: r"^ $ \b \B \A \Z",
    groups: "(?>…) (?i:…) (?-m:…) (?P<n>…)",
    quantifiers: "*+ ++ {,2}",
};

const BOOST: Pieces = Pieces {
    prefixes: "(?i) (?s) (?x)",
    atoms: r"\h \R \l \u [[:alpha:]] (?1) \k<n> \Q.\E (?(1)a|b) (?|(a)|(b))",
    anchors: r"^ $ \b \< \> \A \z \Z \K",
    groups: "(?>…) (?i:…) (?s:…) (?<n>…)",
    quantifiers: "*+ ++",
};

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    fn pick(&mut self, lists: &[&'static str]) -> &'static str {
        let words: Vec<_> = lists
            .iter()
            .flat_map(|list| list.split_whitespace())
            .collect();
        words
            .get(self.below(words.len().max(1)))
            .copied()
            .unwrap_or_default()
    }

    pub fn text(&mut self) -> String {
        let letters: Vec<char> = LETTERS.chars().collect();
        let variety = [6, 12, letters.len()][self.below(3)];
        (0..self.below(10))
            .map(|_| letters[self.below(variety)])
            .collect()
    }

    /// It may not be valid.
    pub fn pattern(&mut self, flavor: Flavor) -> String {
        let prefix = if self.below(5) == 0 {
            self.pick(&[own_pieces(flavor).prefixes])
        } else {
            ""
        };
        prefix.to_owned() + &self.alternatives(flavor, 2)
    }

    fn alternatives(&mut self, flavor: Flavor, depth: usize) -> String {
        let sequence = |random: &mut Self| {
            (0..=random.below(3))
                .map(|_| random.item(flavor, depth))
                .collect::<String>()
        };
        if self.below(4) == 0 {
            let or = match flavor {
                Flavor::Vim | Flavor::Sed => r"\|",
                _ => "|",
            };
            sequence(self) + or + &sequence(self)
        } else {
            sequence(self)
        }
    }

    fn item(&mut self, flavor: Flavor, depth: usize) -> String {
        let (shared, own) = (shared_pieces(flavor), own_pieces(flavor));
        let mut item = match self.below(8) {
            0 => return self.pick(&[own.anchors]).to_owned(),
            1 | 2 if depth > 0 => self
                .pick(&[shared.groups, own.groups])
                .replace('…', &self.alternatives(flavor, depth - 1)),
            _ => self.pick(&[shared.atoms, own.atoms]).to_owned(),
        };
        if self.below(3) == 0 {
            item += self.pick(&[shared.quantifiers, own.quantifiers]);
        }
        item
    }
}

/// How many cases a property test makes: `usual`, times `LARIAT_THOROUGH` if that is set.
pub fn cases(usual: usize) -> usize {
    usual
        * std::env::var("LARIAT_THOROUGH")
            .ok()
            .and_then(|factor| factor.parse().ok())
            .unwrap_or(1)
}
