//! The spelling of names and sorts, which reading and printing share.

use std::io::Write;

use terms::Sort;
use theories::{Kind, Signature};

const SYMBOL_BYTES: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = !matches!(byte as u8, 0..=b' ' | 0x7F | b'(' | b')' | b'"' | b';' | b'|');
        byte += 1;
    }
    table
};

#[inline]
pub fn is_symbol_byte(byte: u8) -> bool {
    SYMBOL_BYTES[usize::from(byte)]
}

/// A name, between bars if it needs them.
pub fn symbol(name: &str, out: &mut Vec<u8>) {
    const RESERVED: [&str; 8] = ["_", "!", "as", "let", "exists", "forall", "match", "par"];
    let plain = |byte: u8| byte.is_ascii() && is_symbol_byte(byte) && !b"#:,'`[]{}\\".contains(&byte);
    let bare = name.bytes().all(plain)
        && name.trim_start_matches('-').starts_with(|first: char| !first.is_ascii_digit())
        && !RESERVED.contains(&name);
    let bar = if bare { "" } else { "|" };
    _ = write!(out, "{bar}{name}{bar}");
}

pub fn spelled(name: &str) -> String {
    let mut text = Vec::new();
    symbol(name, &mut text);
    String::from_utf8_lossy(&text).into()
}

pub fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::String => "String",
        Sort::Regex => "RegLan",
        Sort::Other(_) => "a sort of another theory",
    }
}

pub fn sort_text(signature: &Signature, sort: Sort) -> String {
    let Some(kind) = signature.kind(sort) else { return sort_name(sort).into() };
    let head = match *kind {
        Kind::Real => "Real".into(),
        Kind::Char => "Unicode".into(),
        Kind::BitVec(width) => format!("(_ BitVec {width})"),
        Kind::Array(..) => "Array".into(),
        Kind::Seq(_) => "Seq".into(),
        Kind::Declared(index, _) => spelled(&signature.sort_names[index as usize]),
        Kind::Datatype(index, _) => spelled(&signature.datatypes[index as usize].name),
        Kind::Parameter(index) => format!("T{}", index + 1),
    };
    let parts: Vec<String> = kind.parts().into_iter().map(|part| sort_text(signature, part)).collect();
    if parts.is_empty() { head } else { format!("({head} {})", parts.join(" ")) }
}
