//! Numbers, strings and f-strings.

use automata::Char;
use engine::ir::{Constant, Node, Span};
use ruff_python_ast::{self as ast};
use ruff_text_size::Ranged;

use super::{Lowering, apply, span, text, unsupported};

const REPLACEMENT: Char = 0xFFFD;

/// The surrogates and replacement characters that a literal's text writes, in order.
fn replaced_letters(written: &str) -> Vec<Char> {
    let (mut found, mut letters) = (Vec::new(), written.chars());
    while let Some(letter) = letters.next() {
        let (letter, digits) = match letter {
            '\\' => match letters.next() {
                Some('u') => (0, 4),
                Some('U') => (0, 8),
                other => (other.map_or(0, Char::from), 0),
            },
            _ => (letter.into(), 0),
        };
        let code =
            Char::from_str_radix(&letters.by_ref().take(digits).collect::<String>(), 16).unwrap_or(letter);
        found.extend(matches!(code, 0xD800..=0xDFFF | REPLACEMENT).then_some(code));
    }
    found
}

impl Lowering<'_> {
    pub(super) fn number(&self, number: &ast::ExprNumberLiteral) -> Node {
        let at = span(number);
        match &number.value {
            ast::Number::Int(_) => {
                let written = self.quoted(number).replace('_', "").to_lowercase();
                let radix =
                    [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|it| written.starts_with(it.0));
                let (prefix, radix) = radix.unwrap_or(("", 10));
                terms::Int::from_str_radix(&written[prefix.len()..], radix)
                    .map_or_else(|_| unsupported(at, "this number"), |value| at.int(value))
            }
            ast::Number::Float(value) => at.constant(Constant::Float(*value)),
            ast::Number::Complex { .. } => apply(at, "unsupported", [text(at, "a complex number")]),
        }
    }

    /// The parser has put replacement characters in the place of surrogates.
    fn letters(&self, value: &str, node: &impl Ranged, is_raw: bool) -> Option<Vec<Char>> {
        let mut letters = automata::chars(value);
        if !is_raw && letters.contains(&REPLACEMENT) {
            let mut meant = replaced_letters(self.quoted(node)).into_iter();
            for letter in letters.iter_mut().filter(|letter| **letter == REPLACEMENT) {
                *letter = meant.next()?;
            }
        }
        Some(letters)
    }

    fn word(at: Span, letters: Option<Vec<Char>>) -> Node {
        letters.map_or_else(|| unsupported(at, "this string"), |letters| at.word(&letters))
    }

    fn letters_of(&self, part: &ast::StringLiteral) -> Option<Vec<Char>> {
        self.letters(&part.value, part, part.flags.prefix().is_raw())
    }

    pub(super) fn string(&self, string: &ast::ExprStringLiteral) -> Node {
        let parts: Option<Vec<_>> = string.value.iter().map(|part| self.letters_of(part)).collect();
        Self::word(span(string), parts.map(|parts| parts.concat()))
    }

    pub(super) fn f_string(&mut self, string: &ast::ExprFString) -> Node {
        let mut parts = Vec::new();
        for part in string.value.iter() {
            match part {
                ast::FStringPart::Literal(part) => parts.push(Self::word(span(part), self.letters_of(part))),
                ast::FStringPart::FString(part) => {
                    parts.extend(self.fields(&part.elements, part.flags.prefix().is_raw()))
                }
            }
        }
        apply(span(string), "concat", parts)
    }

    fn fields(&mut self, elements: &ast::InterpolatedStringElements, is_raw: bool) -> Vec<Node> {
        let mut parts = Vec::new();
        for element in elements.iter() {
            let field = match element {
                ast::InterpolatedStringElement::Literal(part) => {
                    parts.push(Self::word(span(part), self.letters(&part.value, part, is_raw)));
                    continue;
                }
                ast::InterpolatedStringElement::Interpolation(field) => field,
            };
            let at = span(field);
            if let Some(label) = &field.debug_text {
                parts.push(text(at, label.as_str()));
            }
            let conversion = match field.conversion {
                ast::ConversionFlag::None if field.debug_text.is_some() && field.format_spec.is_none() => "r",
                ast::ConversionFlag::None => "",
                ast::ConversionFlag::Str => "s",
                ast::ConversionFlag::Repr => "r",
                ast::ConversionFlag::Ascii => "a",
            };
            let value = self.expr(&field.expression);
            let spec = field.format_spec.as_ref().map(|spec| self.fields(&spec.elements, is_raw));
            let spec = apply(at, "concat", spec.unwrap_or_default());
            parts.push(apply(at, "field", [value, text(at, conversion), spec]));
        }
        parts
    }
}
