//! Which parameters are inputs.

use crate::details::{Parameter, Passing};

/// No string is of these types. One that only iterates is more likely to want several.
const NO_STRINGS: &str = "int float complex bool bytes bytearray memoryview list List dict Dict tuple Tuple set Set frozenset \
    FrozenSet Mapping MutableMapping Sequence MutableSequence Iterable Iterator Collection Callable type Type None Pattern Match \
    Path PurePath Decimal date datetime";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typed {
    String,
    /// There is no annotation, or it allows other things too.
    Perhaps,
    /// The annotation names something of which we know nothing.
    Unclear,
    NoString,
}

fn alternatives(annotation: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let is_cut = |letter| {
        depth += i32::from(letter == '[') - i32::from(letter == ']');
        letter == separator && depth == 0
    };
    annotation.split(is_cut).collect()
}

fn of_union(parts: &[&str]) -> Typed {
    let all: Vec<Typed> = parts.iter().map(|part| typed(part)).collect();
    if all.contains(&Typed::String) || all.contains(&Typed::Perhaps) {
        Typed::Perhaps
    } else if all.contains(&Typed::Unclear) {
        Typed::Unclear
    } else {
        Typed::NoString
    }
}

fn typed(annotation: &str) -> Typed {
    let annotation = annotation.trim_matches(|letter: char| letter.is_whitespace() || "'\"".contains(letter));
    let union = alternatives(annotation, '|');
    if union.len() > 1 {
        return of_union(&union);
    }
    let (head, inner) =
        annotation.strip_suffix(']').and_then(|it| it.split_once('[')).unwrap_or((annotation, ""));
    match head.rsplit('.').next().unwrap_or(head) {
        "str" | "Text" | "LiteralString" => Typed::String,
        "Any" | "object" | "AnyStr" => Typed::Perhaps,
        "Optional" | "Union" => of_union(&alternatives(inner, ',')),
        "Annotated" => typed(alternatives(inner, ',')[0]),
        name if NO_STRINGS.split_whitespace().any(|it| it == name) => Typed::NoString,
        _ => Typed::Unclear,
    }
}

impl Parameter {
    pub fn typed(&self) -> Typed {
        self.annotation.as_deref().map_or(Typed::Perhaps, typed)
    }

    pub fn is_variadic(&self) -> bool {
        matches!(self.passing, Passing::Rest | Passing::OtherNames)
    }
}
