//! Words for made texts: a few real ones that are common, and many invented ones that are rare.

use std::collections::HashSet;

use fastrand::Rng;

const SIZE: usize = 20_000;

const ENGLISH: &str = "the of and to in that it was he she for with as you not on had at by this \
    from but which there would could their about after again before other should these those under \
    where while through between morning letter window captain quickly harbour kindness garden \
    little nothing police question village thought certainly darkness expect station journey";
const ENGLISH_SYLLABLES: &str = "an ar be ble ca com con de di el en er est fi for ge ght im in \
    ing is ju ka le li ly ma men mo ness no ob on ous pa per pro qui ra re ri sa sh so st ta ter \
    th tion tu un ur va ve wa wh xi ye zo";

const RUSSIAN: &str = "и в не на что он она как это да нет может когда почему потом только очень \
    теперь здесь время человек спасибо дорога вечер город вопрос учиться кажется письмо";
const RUSSIAN_SYLLABLES: &str = "ба ве го да ение же за ит ка ко ла ли ма ми на но ов ость по при \
    ра ро ска ст та то тся ться у фе хо це че ши щи ый эк ю ят";

/// The commonest word comes first.
pub struct Vocabulary(Vec<String>);

impl Vocabulary {
    pub fn english() -> Vocabulary {
        Vocabulary::english_of(SIZE)
    }

    pub fn english_of(size: usize) -> Vocabulary {
        Vocabulary::new(ENGLISH, ENGLISH_SYLLABLES, size)
    }

    pub fn russian() -> Vocabulary {
        Vocabulary::new(RUSSIAN, RUSSIAN_SYLLABLES, SIZE)
    }

    fn new(real: &str, syllables: &str, size: usize) -> Vocabulary {
        let syllables: Vec<&str> = syllables.split_whitespace().collect();
        let mut words: Vec<String> = real.split_whitespace().map(str::to_owned).collect();
        let mut seen: HashSet<String> = words.iter().cloned().collect();
        let mut random = Rng::with_seed(1);
        while words.len() < size {
            let length = random.usize(2..5);
            let parts = (0..length).map(|_| syllables[random.usize(..syllables.len())]);
            let word: String = parts.collect();
            if seen.insert(word.clone()) {
                words.push(word);
            }
        }
        Vocabulary(words)
    }

    pub fn all(&self) -> &[String] {
        &self.0
    }

    /// As in real text, a word's frequency is about the inverse of its rank (Zipf's law).
    pub fn pick(&self, random: &mut Rng) -> &str {
        let rank = (self.0.len() as f64).powf(random.f64());
        &self.0[rank as usize - 1]
    }
}
