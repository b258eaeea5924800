//! The constructs that each flavor has, for patterns and for templates. `config/cheat-sheet.toml` lists them.

use std::collections::BTreeMap;

use lariat_engine::Flavor;
use serde::Deserialize;

const SOURCE: &str = include_str!("../../../config/cheat-sheet.toml");
/// Marks the place inside a construct where the user goes on typing.
const GAP: char = '…';

#[derive(Deserialize)]
pub struct CheatSheet {
    pattern: Vec<Entry>,
    template: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    means: String,
    usual: String,
    /// Other spellings, each under the names of the flavors that use it.
    #[serde(default)]
    except: BTreeMap<String, String>,
    #[cfg(test)]
    example: Vec<String>,
}

/// Something to insert, as one flavor spells it.
pub struct Construct {
    pub spelling: String,
    pub means: String,
}

impl CheatSheet {
    pub fn load() -> CheatSheet {
        toml::from_str(SOURCE).expect("the built-in cheat sheet is tested")
    }

    pub fn for_patterns(&self, flavor: Flavor) -> Vec<Construct> {
        self.pattern
            .iter()
            .filter_map(|entry| entry.in_flavor(flavor))
            .collect()
    }

    pub fn for_templates(&self, flavor: Flavor) -> Vec<Construct> {
        self.template
            .iter()
            .filter_map(|entry| entry.in_flavor(flavor))
            .collect()
    }
}

impl Entry {
    fn in_flavor(&self, flavor: Flavor) -> Option<Construct> {
        let exception = self
            .except
            .iter()
            .find(|(names, _)| names.split(' ').any(|name| name == flavor.name()));
        let spelling = exception.map_or(&self.usual, |(_, spelling)| spelling);
        (!spelling.is_empty()).then(|| Construct {
            spelling: spelling.clone(),
            means: self.means.clone(),
        })
    }
}

impl Construct {
    /// The text before and after the gap, if the construct goes around something.
    pub fn brackets(&self) -> Option<(&str, &str)> {
        self.spelling.split_once(GAP)
    }
}

#[cfg(test)]
mod tests {
    use lariat_engine::{Regex, RegexBuilder, Template};

    use super::*;

    fn spell(example: &str, construct: &Construct, flavor: Flavor) -> String {
        let mut source = example.to_owned();
        for (group, means) in [
            ("(a)", "a group, which captures its text"),
            ("(?<n>a)", "a group named n"),
        ] {
            let constructs = CheatSheet::load().for_patterns(flavor);
            if let Some(own) = constructs.iter().find(|construct| construct.means == means) {
                source = source.replace(group, &own.spelling);
            }
        }
        source.replace('@', &construct.spelling).replace(GAP, "a")
    }

    fn compile(pattern: &str, flavor: Flavor) -> Regex {
        let regex = RegexBuilder::new(pattern).flavor(flavor).build();
        regex.unwrap_or_else(|error| panic!("{pattern} in {flavor}: {error}"))
    }

    fn constructs(entries: &[Entry]) -> impl Iterator<Item = (Construct, Flavor, &[String])> {
        entries.iter().flat_map(|entry| {
            let with_example =
                |&flavor| Some((entry.in_flavor(flavor)?, flavor, &entry.example[..]));
            Flavor::ALL.iter().filter_map(with_example)
        })
    }

    #[test]
    fn every_pattern_construct_does_what_it_says_in_every_flavor() {
        for (construct, flavor, example) in constructs(&CheatSheet::load().pattern) {
            let pattern = spell(&example[0], &construct, flavor);
            let text = example[1].replace(['«', '»'], "");
            let matches: Vec<_> = compile(&pattern, flavor).find_iter(&text).collect();
            let mut marked = text.clone();
            for found in matches.into_iter().rev().map(Result::unwrap) {
                marked.insert(found.end, '»');
                marked.insert(found.start, '«');
            }
            assert_eq!(marked, example[1], "{pattern} in {flavor}");
        }
    }

    #[test]
    fn every_template_construct_does_what_it_says_in_every_flavor() {
        for (construct, flavor, example) in constructs(&CheatSheet::load().template) {
            let [pattern, source] = [0, 1].map(|part| spell(&example[part], &construct, flavor));
            let regex = compile(&pattern, flavor);
            let template = Template::new(&source, &regex).unwrap();
            assert_eq!(
                regex.replace_all("ab", &template).unwrap(),
                example[2],
                "{source} in {flavor}"
            );
        }
    }

    #[test]
    fn exceptions_name_real_flavors() {
        let CheatSheet { pattern, template } = CheatSheet::load();
        let lists = pattern
            .iter()
            .chain(&template)
            .flat_map(|entry| entry.except.keys());
        for name in lists.flat_map(|names| names.split(' ')) {
            assert_eq!(name.parse::<Flavor>().map(Flavor::name).ok(), Some(name));
        }
    }
}
