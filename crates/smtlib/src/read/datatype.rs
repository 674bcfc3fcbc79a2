//! Reads the declarations of datatypes: the standard's, and the older form that z3 takes.

use budget::Stop;
use theories::{Constructor, Datatype, Kind};

use super::command::{Command, Token, TokenKind, shown};
use super::sort::{sort, sort_parameters};
use super::symbols::{SortAlias, Symbol, Symbols};
use super::theory;
use crate::error::Result;

/// The names that a declaration gives. The caller checks that they are new, and binds them.
#[derive(Default)]
pub struct Declared {
    pub sorts: Vec<(Token, SortAlias)>,
    pub terms: Vec<(Token, Symbol)>,
}

struct Reader<'a, 'b> {
    command: &'a mut Command<'b>,
    symbols: &'a mut Symbols,
    declared: Declared,
    /// The index of the first datatype that is being declared.
    first: u32,
}

/// Reads `declare-datatypes` if `has_many`, and else `declare-datatype`. It adds to the signature, also if it fails.
pub fn datatypes(command: &mut Command, symbols: &mut Symbols, has_many: bool) -> Result<Declared> {
    let scope = symbols.sorts.len();
    let first = u32::try_from(symbols.signature.datatypes.len()).expect("each datatype has a sort");
    let mut reader = Reader { command, symbols, declared: Declared::default(), first };
    let result = if has_many { reader.many() } else { reader.one() };
    let result = result.and_then(|()| reader.command.end()).and_then(|()| reader.check_values());
    reader.symbols.sorts.truncate(scope);
    result.map(|()| reader.declared)
}

impl Reader<'_, '_> {
    fn one(&mut self) -> Result<()> {
        let (name, start, scope) =
            (self.command.symbol()?, self.command.position(), self.symbols.sorts.len());
        self.command.open()?;
        let mark = self.command.take();
        let count = if self.command.text(mark) == b"par" {
            sort_parameters(self.command, self.symbols)?.len()
        } else {
            0
        };
        self.symbols.sorts.truncate(scope);
        self.command.return_to(start);
        self.announce(name, count)?;
        self.body(0)
    }

    fn many(&mut self) -> Result<()> {
        let start = self.command.position();
        self.command.open()?;
        if self.command.peek().kind != TokenKind::Open {
            self.command.return_to(start);
            return self.older_form();
        }
        while !self.command.at_close() {
            self.command.open()?;
            let (name, count) = (self.command.symbol()?, self.command.count()?);
            self.command.close()?;
            self.announce(name, usize::try_from(count).unwrap_or(usize::MAX))?;
        }
        self.command.close()?;
        self.command.open()?;
        (0..).take(self.declared.sorts.len()).try_for_each(|number| self.body(number))?;
        self.command.close()
    }

    /// `(T) ((List nil (cons (head T) (tail List))))`
    fn older_form(&mut self) -> Result<()> {
        let count = sort_parameters(self.command, self.symbols)?.len();
        self.command.open()?;
        let start = self.command.position();
        while !self.command.at_close() {
            let own = self.command.position();
            self.command.open()?;
            let name = self.command.symbol()?;
            self.announce(name, count)?;
            self.command.return_to(own);
            self.command.skip();
        }
        self.command.return_to(start);
        self.symbols.implicit_parameters = self.first..u32::MAX;
        let result = (0..).take(self.declared.sorts.len()).try_for_each(|number| {
            _ = (self.command.open()?, self.command.symbol()?);
            self.constructors(number)
        });
        self.symbols.implicit_parameters = 0..0;
        result.and_then(|()| self.command.close())
    }

    /// Lets the fields use the sort.
    fn announce(&mut self, name: Token, parameters: usize) -> Result<()> {
        let signature = &mut self.symbols.signature;
        let index = u32::try_from(signature.datatypes.len()).expect("each datatype has a sort");
        let args = (0..).take(parameters).map(|index| signature.sort(Kind::Parameter(index)));
        let sort = args
            .collect::<std::result::Result<_, Stop>>()
            .and_then(|args| signature.sort(Kind::Datatype(index, args)));
        let alias =
            SortAlias { parameters, sort: Some(sort.map_err(|stop| self.command.stopped(name, stop))?) };
        signature.datatypes.push(Datatype {
            name: self.command.owned_name(name),
            parameters,
            constructors: Vec::new(),
        });
        self.symbols.sorts.push(self.command.name(name), alias);
        self.declared.sorts.push((name, alias));
        Ok(())
    }

    /// The constructors in their parentheses, perhaps under `par`.
    fn body(&mut self, number: u32) -> Result<()> {
        let (scope, open) = (self.symbols.sorts.len(), self.command.open()?);
        let has_parameters = self.command.text(self.command.peek()) == b"par";
        let mut count = 0;
        if has_parameters {
            self.command.take();
            count = sort_parameters(self.command, self.symbols)?.len();
            self.command.open()?;
        }
        let announced = self.declared.sorts[number as usize].1.parameters;
        if count != announced {
            return Err(self
                .command
                .invalid(open, format!("the datatype has {announced} parameters, found {count}")));
        }
        self.constructors(number)?;
        self.symbols.sorts.truncate(scope);
        if has_parameters { self.command.close() } else { Ok(()) }
    }

    /// Reads to the end of the list.
    fn constructors(&mut self, number: u32) -> Result<()> {
        let (datatype, mut constructors) = (self.first + number, Vec::new());
        for index in 0.. {
            if self.command.at_close() {
                break;
            }
            let (own, is_list) =
                (theory::Constructor { datatype, index }, self.command.peek().kind == TokenKind::Open);
            if is_list {
                self.command.take();
            }
            let (name, mut fields) = (self.command.symbol()?, Vec::new());
            self.declared.terms.push((name, Symbol::Constructor(own)));
            for field in 0.. {
                if !is_list || self.command.at_close() {
                    break;
                }
                self.command.open()?;
                let selector = self.command.symbol()?;
                fields.push((self.command.owned_name(selector), sort(self.command, self.symbols)?));
                self.command.close()?;
                self.declared.terms.push((selector, Symbol::Selector(own, field)));
            }
            if is_list {
                self.command.close()?;
            }
            constructors.push(Constructor { name: self.command.owned_name(name), fields });
        }
        self.symbols.signature.datatypes[datatype as usize].constructors = constructors;
        self.command.close()
    }

    fn check_values(&mut self) -> Result<()> {
        for &(name, alias) in &self.declared.sorts {
            let lowest = alias.sort.map_or(Ok(None), |sort| self.symbols.signature.lowest_constructor(sort));
            if lowest.map_err(|stop| self.command.stopped(name, stop))?.is_none() {
                let cause = format!("the datatype {} has no finite value", shown(self.command.name(name)));
                return Err(self.command.invalid(name, cause));
            }
        }
        Ok(())
    }
}
