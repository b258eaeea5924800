//! What several commands take alike: a flavor, an encoding, and the settings behind their defaults.

use std::path::Path;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lariat_engine::Flavor;

use super::output::tell_each;
use crate::config::{Dirs, Settings};
use crate::file::{Encoding, UnknownEncoding};

pub fn flavor() -> impl TypedValueParser<Value = Flavor> {
    let names = Flavor::ALL
        .iter()
        .map(|flavor| PossibleValue::new(flavor.name()).aliases(flavor.aliases()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Flavor>())
}

pub fn encoding(label: &str) -> Result<Encoding, UnknownEncoding> {
    Encoding::for_label(label).ok_or(UnknownEncoding)
}

/// A mistake in the settings is told, and the rest of them holds.
pub fn settings(dirs: &Dirs) -> Settings {
    let (settings, problems) = Settings::load(dirs, Path::new("."));
    tell_each(problems);
    settings
}
