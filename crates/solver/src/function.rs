//! The string functions that the procedures see whole: reversal, and anything that is a transducer.

use std::sync::Arc;

use automata::pattern::Transform;
use automata::{Regex, Regexes, Rule, Transducer, replace_transducer};
use budget::{Budget, Result};
use rustc_hash::FxHashMap;
use terms::Replace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// An index into [`Functions`].
    Transducer(u32),
    Reverse,
}

/// The transducers built so far. They refer to one store of regular expressions, and live as long.
#[derive(Default)]
pub struct Functions {
    transducers: Vec<Arc<Transducer>>,
    replaces: FxHashMap<(Regex, Rule), Function>,
    transforms: FxHashMap<Arc<Transform>, Function>,
    size: usize,
}

impl Functions {
    pub fn replace(
        &mut self,
        regexes: &mut Regexes,
        pattern: Regex,
        kind: Replace,
        budget: &Budget,
    ) -> Result<Function> {
        let rule = match kind {
            Replace::Word | Replace::Shortest => Rule::SHORTEST,
            Replace::WordAll | Replace::ShortestAll => Rule::SHORTEST_ALL,
            Replace::Longest => Rule::LONGEST,
            Replace::LongestAll => Rule::LONGEST_ALL,
        };
        if let Some(&known) = self.replaces.get(&(pattern, rule)) {
            return Ok(known);
        }
        let function = self.add(replace_transducer(regexes, pattern, rule, budget)?);
        self.replaces.insert((pattern, rule), function);
        Ok(function)
    }

    pub fn transform(&mut self, transform: &Arc<Transform>, budget: &Budget) -> Result<Function> {
        if let Some(&known) = self.transforms.get(transform) {
            return Ok(known);
        }
        let function = self.add(transform.transducer(budget)?);
        self.transforms.insert(transform.clone(), function);
        Ok(function)
    }

    fn add(&mut self, transducer: Transducer) -> Function {
        self.size += transducer.size();
        self.transducers.push(Arc::new(transducer));
        Function::Transducer(self.transducers.len() as u32 - 1)
    }

    pub fn transducer(&self, index: u32) -> Arc<Transducer> {
        self.transducers[index as usize].clone()
    }

    pub fn size(&self) -> usize {
        self.size
    }
}
