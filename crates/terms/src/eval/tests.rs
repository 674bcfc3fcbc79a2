//! The evaluator against plain restatements of the definitions.
