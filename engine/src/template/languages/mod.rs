//! Each flavor's language of templates. They all give the same kinds of [`Piece`].

mod boost;
mod calc;
mod classic;
mod javascript;
mod textmate;
mod tools;
mod vim_expression;

use super::parser::TemplateParser;
use super::piece::{Part, Piece};
use crate::syntax::parse_error::Result;
use crate::syntax::{Flavor, TokenKind};

pub(super) fn parse(parser: &mut TemplateParser) -> Result<Vec<Part>> {
    match parser.flavor {
        Flavor::Pcre | Flavor::TextMate => textmate::parse(parser),
        Flavor::BBEdit => parser.parse_flat(classic::bbedit),
        Flavor::NEdit => parser.parse_flat(classic::nedit),
        Flavor::Are => parser.parse_flat(classic::are),
        Flavor::Java => parser.parse_flat(classic::java),
        Flavor::Vim if parser.input.eat(r"\=") => {
            parser.mark(0, TokenKind::Operator);
            let expression = vim_expression::parse(parser)?;
            Ok(vec![parser.part(0, Piece::Expression(expression))])
        }
        Flavor::Vim => parser.parse_flat(tools::vim),
        Flavor::Sed | Flavor::Ere => parser.parse_flat(tools::sed),
        Flavor::JavaScript => javascript::parse(parser),
        Flavor::Python => parser.parse_flat(tools::python),
        Flavor::Boost => boost::parse(parser),
    }
}
