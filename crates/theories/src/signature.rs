//! The sorts and symbols that `Sort::Other` and `Op::Other` stand for, and what a script has declared.
//!
//! Like the term store it is a stack: an entry refers only to earlier ones, or to its own declaration.

use std::ops::Range;

use automata::Numbering;
use budget::{Result, Stop};
use rustc_hash::FxHashMap;
use terms::{Op, Sort, Term};

/// Functions on sorts recurse on their parts.
const MAX_SORT_DEPTH: u32 = 100;
/// Aliases share their parts, and printing does not.
const MAX_SORT_SIZE: u32 = 10_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Real,
    /// A letter. A sequence of letters is a string.
    Char,
    BitVec(u32),
    Array(Sort, Sort),
    Seq(Sort),
    /// An index into [`Signature::sort_names`], and the arguments.
    Declared(u32, Vec<Sort>),
    /// An index into [`Signature::datatypes`], and the arguments.
    Datatype(u32, Vec<Sort>),
    /// Only in the declaration of a datatype or of an alias.
    Parameter(u32),
}

impl Kind {
    pub fn parts(&self) -> Vec<Sort> {
        match self {
            Self::Real | Self::Char | Self::BitVec(_) | Self::Parameter(_) => Vec::new(),
            Self::Array(index, element) => vec![*index, *element],
            Self::Seq(element) => vec![*element],
            Self::Declared(_, args) | Self::Datatype(_, args) => args.clone(),
        }
    }
}

/// What SMT-LIB defines by abbreviation has no symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// An index into [`Signature::functions`].
    Function(u32),
    /// A value of a declared sort.
    Element(u32),
    /// The arguments are this many variables, the body, and then triggers.
    Forall(u32),
    /// The terms of one `:pattern`.
    Trigger,

    Construct(u32),
    /// The constructor and the field.
    Select(u32, u32),
    /// The number of a value's constructor.
    Tag,
    /// The number of constructors in a value.
    Size,

    Read,
    Write,
    /// The array that holds its argument everywhere.
    Filled,

    /// The letter whose code is the argument, modulo the number of letters.
    Letter,
    Code,

    Bits(BitOp),
    Real(RealOp),
    Seq(SeqOp),
    /// A function of the reader, which takes it out before a query is solved.
    Reserved(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOp {
    /// The argument modulo a power of two. On a numeral in range, this is a literal.
    FromInt,
    ToInt,
    Not,
    And,
    Xor,
    Add,
    Mul,
    Div,
    Rem,
    ShiftLeft,
    ShiftRight,
    Concat,
    /// From this bit upwards, as many as the result has.
    Extract(u32),
    Le,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RealOp {
    /// A literal: two coprime numerals, the second positive.
    Ratio,
    FromInt,
    Floor,
    Add,
    Mul,
    Div,
    Le,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SeqOp {
    /// The sequence of its arguments.
    List,
    Concat,
    Extract,
    Reverse,
    Len,
    /// Also on strings. It is open outside the sequence.
    Nth,
    IndexOf,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Box<str>,
    pub domain: Vec<Sort>,
    pub range: Sort,
    /// Of a recursive function.
    pub definition: Option<Definition>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<Term>,
    pub body: Term,
    /// The functions that were defined together with this one.
    pub group: Range<u32>,
    /// Whether some functions are known to satisfy the equations of the group, once that was asked.
    pub is_consistent: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Box<str>,
    pub parameters: usize,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Box<str>,
    pub fields: Vec<(Box<str>, Sort)>,
}

/// A state that [`Signature::truncate`] can return to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    kinds: usize,
    sort_names: usize,
    datatypes: usize,
    functions: usize,
}

struct Entry {
    kind: Kind,
    depth: u32,
    size: u32,
}

#[derive(Default)]
pub struct Signature {
    kinds: Vec<Entry>,
    sorts: FxHashMap<Kind, Sort>,
    symbols: Numbering<Symbol>,
    pub sort_names: Vec<Box<str>>,
    pub datatypes: Vec<Datatype>,
    pub functions: Vec<Function>,
    /// For each datatype that was asked about, the constructor of its lowest value.
    lowest: FxHashMap<Sort, u32>,
}

impl Signature {
    /// If so, no term has a sort or a symbol of another theory.
    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty() && self.symbols.keys().is_empty()
    }

    pub fn sort(&mut self, kind: Kind) -> Result<Sort> {
        if let Some(&sort) = self.sorts.get(&kind) {
            return Ok(sort);
        }
        if matches!(kind, Kind::Seq(element) if self.kind(element) == Some(&Kind::Char)) {
            return Ok(Sort::String);
        }
        let (mut depth, mut size) = (1, 1u32);
        for part in kind.parts() {
            if let Sort::Other(index) = part {
                let entry = &self.kinds[usize::from(index)];
                (depth, size) = (depth.max(entry.depth + 1), size.saturating_add(entry.size));
            }
        }
        if depth > MAX_SORT_DEPTH || size > MAX_SORT_SIZE {
            return Err(Stop::TooLarge("a sort is nested more than 100 deep, or has more than 10000 parts"));
        }
        let index = u16::try_from(self.kinds.len());
        let sort = Sort::Other(index.map_err(|_| Stop::TooLarge("there are more than 2^16 sorts"))?);
        self.sorts.insert(kind.clone(), sort);
        self.kinds.push(Entry { kind, depth, size });
        Ok(sort)
    }

    /// `None` for the sorts of the string solver.
    pub fn kind(&self, sort: Sort) -> Option<&Kind> {
        if let Sort::Other(index) = sort { Some(&self.kinds[usize::from(index)].kind) } else { None }
    }

    pub fn declared_sorts(&self) -> impl Iterator<Item = Sort> {
        (0..=u16::MAX)
            .zip(&self.kinds)
            .filter(|entry| matches!(entry.1.kind, Kind::Declared(..)))
            .map(|entry| Sort::Other(entry.0))
    }

    pub fn width(&self, sort: Sort) -> Option<u32> {
        if let Some(&Kind::BitVec(width)) = self.kind(sort) { Some(width) } else { None }
    }

    pub fn op(&mut self, symbol: Symbol, sort: Sort) -> Op {
        Op::Other(self.symbols.number(symbol), sort)
    }

    pub fn symbol(&self, op: Op) -> Option<Symbol> {
        if let Op::Other(index, _) = op { Some(self.symbols.keys()[index as usize]) } else { None }
    }

    /// `sort` with `args` in the place of its parameters.
    pub fn instance(&mut self, sort: Sort, args: &[Sort]) -> Result<Sort> {
        let Some(kind) = self.kind(sort).filter(|_| !args.is_empty()).cloned() else { return Ok(sort) };
        let parts = kind.parts().into_iter().map(|part| self.instance(part, args));
        let parts = parts.collect::<Result<Vec<Sort>>>()?;
        self.sort(match kind {
            Kind::Parameter(index) => return Ok(args[index as usize]),
            Kind::Real | Kind::Char | Kind::BitVec(_) => kind,
            Kind::Array(..) => Kind::Array(parts[0], parts[1]),
            Kind::Seq(_) => Kind::Seq(parts[0]),
            Kind::Declared(name, _) => Kind::Declared(name, parts),
            Kind::Datatype(index, _) => Kind::Datatype(index, parts),
        })
    }

    /// Empty unless `sort` is a datatype.
    pub fn constructors(&self, sort: Sort) -> &[Constructor] {
        match self.kind(sort) {
            Some(&Kind::Datatype(index, _)) => &self.datatypes[index as usize].constructors,
            _ => &[],
        }
    }

    pub fn is_enumeration(&self, sort: Sort) -> bool {
        let constructors = self.constructors(sort);
        !constructors.is_empty() && constructors.iter().all(|constructor| constructor.fields.is_empty())
    }

    pub fn fields(&mut self, sort: Sort, constructor: u32) -> Result<Vec<Sort>> {
        let args = self.kind(sort).map(Kind::parts).unwrap_or_default();
        let fields = self.constructors(sort)[constructor as usize].fields.iter().map(|field| field.1);
        fields.collect::<Vec<_>>().into_iter().map(|field| self.instance(field, &args)).collect()
    }

    /// `sort` and the sorts of all parts of its values.
    pub fn reachable(&mut self, sort: Sort) -> Result<Vec<Sort>> {
        let (mut found, mut next) = (Numbering::default(), 0);
        found.number(sort);
        while let Some(&sort) = found.keys().get(next) {
            let mut parts = match self.kind(sort) {
                Some(kind @ (Kind::Array(..) | Kind::Seq(_))) => kind.parts(),
                _ => Vec::new(),
            };
            for constructor in (0..).take(self.constructors(sort).len()) {
                parts.extend(self.fields(sort, constructor)?);
            }
            parts.into_iter().for_each(|part| _ = found.number(part));
            next += 1;
        }
        Ok(found.keys().to_vec())
    }

    /// A constructor whose repeated choice ends in a value; `None` if the datatype has no value.
    pub fn lowest_constructor(&mut self, sort: Sort) -> Result<Option<u32>> {
        while !self.lowest.contains_key(&sort) {
            let mut found = Vec::new();
            for sort in self.reachable(sort)? {
                for constructor in (0..).take(self.constructors(sort).len()) {
                    let fields = self.fields(sort, constructor)?;
                    if !self.lowest.contains_key(&sort) && fields.iter().all(|&field| self.has_value(field)) {
                        found.push((fields.len(), sort, constructor));
                    }
                }
            }
            if found.is_empty() {
                return Ok(None);
            }
            found.sort_by_key(|entry| entry.0);
            for (_, sort, constructor) in found {
                self.lowest.entry(sort).or_insert(constructor);
            }
        }
        Ok(self.lowest.get(&sort).copied())
    }

    fn has_value(&self, sort: Sort) -> bool {
        match self.kind(sort) {
            Some(Kind::Datatype(..)) => self.lowest.contains_key(&sort),
            Some(&Kind::Array(_, element)) => self.has_value(element),
            _ => true,
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            kinds: self.kinds.len(),
            sort_names: self.sort_names.len(),
            datatypes: self.datatypes.len(),
            functions: self.functions.len(),
        }
    }

    pub fn truncate(&mut self, mark: Mark) {
        if self.kinds.len() > mark.kinds {
            self.lowest.clear();
        }
        for entry in self.kinds.drain(mark.kinds..) {
            self.sorts.remove(&entry.kind);
        }
        self.sort_names.truncate(mark.sort_names);
        self.datatypes.truncate(mark.datatypes);
        self.functions.truncate(mark.functions);
    }
}
