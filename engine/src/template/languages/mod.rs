//! Each flavor's language of templates. They all give the same kinds of [`Piece`].

mod classic;
mod textmate;

use super::parser::TemplateParser;
use super::piece::Piece;
use crate::syntax::Flavor;
use crate::syntax::parse_error::Result;

pub(super) fn parse(parser: &mut TemplateParser) -> Result<Vec<Piece>> {
    match parser.flavor {
        Flavor::Pcre | Flavor::TextMate => textmate::parse(parser),
        Flavor::BBEdit => parser.parse_flat(classic::bbedit),
        Flavor::NEdit => parser.parse_flat(classic::nedit),
        Flavor::Are => parser.parse_flat(classic::are),
        Flavor::Java => parser.parse_flat(classic::java),
    }
}
