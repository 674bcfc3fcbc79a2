//! The search against brute force on small boxes, and on problems that have no box.

use budget::{Budget, Stop};
use fastrand::Rng;
use terms::{Int, Op, Sort, Term, Terms};

use super::{Search, Verdict};

const RADIUS: i64 = 3;

struct Problem {
    terms: Terms,
    search: Search,
    ints: Vec<Term>,
    bools: Vec<Term>,
}

impl Problem {
    fn new(ints: usize) -> Self {
        let mut terms = Terms::default();
        let ints = (0..ints).map(|_| terms.var(Sort::Int)).collect();
        let bools = (0..2).map(|_| terms.var(Sort::Bool)).collect();
        Self { terms, search: Search::new(), ints, bools }
    }

    fn assert(&mut self, formula: Term) {
        self.search.assert(&mut self.terms, formula, &Budget::unlimited()).unwrap();
    }

    fn at_least(&mut self, term: Term, least: i64) {
        let least = self.terms.int(least);
        let formula = self.terms.le(least, term);
        self.assert(formula);
    }

    fn at_most(&mut self, term: Term, most: i64) {
        let negated = self.terms.scale(-1, term);
        self.at_least(negated, -most);
    }

    fn equal(&mut self, term: Term, value: i64) {
        let value = self.terms.int(value);
        let formula = self.terms.eq(term, value);
        self.assert(formula);
    }

    /// The sum of the variables, each times its factor.
    fn sum(&mut self, factors: &[i64]) -> Term {
        let parts: Vec<Term> =
            factors.iter().zip(&self.ints).map(|(&k, &x)| self.terms.scale(k, x)).collect();
        self.terms.add(&parts)
    }

    fn product(&mut self, left: usize, right: usize) -> Term {
        self.terms.app(Op::Mul, &[self.ints[left], self.ints[right]])
    }

    fn solve_within(&mut self, work: u64) -> Option<bool> {
        let budget = Budget::unlimited();
        let verdict = budget.turn(work, || self.search.solve(&mut self.terms, &[], &budget)).unwrap()?;
        let assertions = self.search.assertions.clone();
        assert!(
            verdict != Verdict::Sat || assertions.iter().all(|&term| self.search.holds(&self.terms, term))
        );
        Some(verdict == Verdict::Sat)
    }

    fn is_sat(&mut self) -> bool {
        self.solve_within(50_000_000).expect("the search ends")
    }

    fn value(&mut self, index: usize) -> i64 {
        self.search.value(&self.terms, self.ints[index]).try_into().unwrap()
    }

    fn random_integer(&mut self, rng: &mut Rng, depth: u32) -> Term {
        let choice = rng.u32(..if depth == 0 { 3 } else { 11 });
        let mut operand = |rng: &mut Rng| self.random_integer(rng, depth - 1);
        let (op, args) = match choice {
            0 => return self.terms.int(rng.i64(-5..=5)),
            1 | 2 => return self.ints[rng.usize(..self.ints.len())],
            3 | 4 => (Op::Add, vec![operand(rng), operand(rng)]),
            5 => (Op::Mul, vec![operand(rng), self.terms.int(rng.i64(-6..=6))]),
            6 => (Op::Mul, vec![operand(rng), operand(rng)]),
            7 => (Op::Abs, vec![operand(rng)]),
            8 => (
                Op::Ite,
                vec![self.random_formula(rng, 0), self.random_integer(rng, depth - 1), self.ints[0]],
            ),
            _ => {
                // The divisor is odd, so never zero.
                let (dividend, half) = (operand(rng), self.random_integer(rng, 0));
                let parts = [self.terms.scale(2, half), self.terms.int(1)];
                ([Op::Div, Op::Mod][rng.usize(..2)], vec![dividend, self.terms.add(&parts)])
            }
        };
        self.terms.app(op, &args)
    }

    fn random_formula(&mut self, rng: &mut Rng, depth: u32) -> Term {
        let (op, arity) = match rng.u32(..if depth == 0 { 4 } else { 10 }) {
            0 => return self.bools[rng.usize(..2)],
            choice @ 1..=3 => {
                let args = [self.random_integer(rng, depth + 1), self.random_integer(rng, depth)];
                return self.terms.app(if choice == 1 { Op::Eq } else { Op::Le }, &args);
            }
            4 | 5 => (Op::Not, 1),
            6 => (Op::And, 2),
            7 => (Op::Or, 3),
            8 => (Op::Eq, 2),
            _ => (Op::Ite, 3),
        };
        let args: Vec<Term> = (0..arity).map(|_| self.random_formula(rng, depth - 1)).collect();
        self.terms.app(op, &args)
    }

    /// The oracle. A point holds the integers, then the truth values as 0 and 1.
    fn evaluate(&self, term: Term, point: &[i64]) -> i64 {
        let args: Vec<i64> = self.terms.args(term).iter().map(|&arg| self.evaluate(arg, point)).collect();
        match self.terms.op(term) {
            Op::Var(index, _) => point[index as usize],
            Op::Not => 1 - args[0],
            Op::And | Op::Mul => args.iter().product(),
            Op::Or => args.iter().sum::<i64>().min(1),
            Op::Ite => args[2 - args[0] as usize],
            Op::Eq => (args[0] == args[1]).into(),
            Op::Le => (args[0] <= args[1]).into(),
            Op::Add => args.iter().sum(),
            Op::Div => args[0].div_euclid(args[1]),
            Op::Mod => args[0].rem_euclid(args[1]),
            Op::Abs => args[0].abs(),
            _ => self.terms.as_int(term).unwrap().try_into().unwrap(),
        }
    }

    fn satisfies(&self, formulas: &[Term], point: &[i64]) -> bool {
        formulas.iter().all(|&formula| self.evaluate(formula, point) == 1)
    }
}

#[test]
fn agrees_with_brute_force_incrementally_and_when_interrupted() {
    let (mut sat, mut unsat) = (0, 0);
    for seed in 0..600 {
        let (mut rng, mut problem) = (Rng::with_seed(seed), Problem::new(3));
        for variable in problem.ints.clone() {
            problem.at_least(variable, -RADIUS);
            problem.at_most(variable, RADIUS);
        }
        let side = 2 * RADIUS + 1;
        let point = |n: i64| {
            [
                n / 4 % side - RADIUS,
                n / 4 / side % side - RADIUS,
                n / 4 / side / side - RADIUS,
                n & 1,
                n >> 1 & 1,
            ]
        };
        let mut points: Vec<[i64; 5]> = (0..4 * side.pow(3)).map(point).collect();
        for _ in 0..6 {
            let formula = problem.random_formula(&mut rng, 2);
            points.retain(|point| problem.satisfies(&[formula], point));
            let assumptions: Vec<Term> =
                (0..rng.u32(..4)).map(|_| problem.random_formula(&mut rng, 1)).collect();
            let (budget, Problem { search, terms, .. }) = (Budget::unlimited(), &mut problem);
            budget.turn(rng.u64(..400), || search.assert(terms, formula, &budget)).unwrap();
            let turns =
                (4..30).map(|power| budget.turn(1 << power, || search.solve(terms, &assumptions, &budget)));
            match turns.filter_map(Result::unwrap).next().expect("the search ends") {
                Verdict::Sat => {
                    let mut model: Vec<i64> = (0..3).map(|index| problem.value(index)).collect();
                    model.extend(
                        problem
                            .bools
                            .iter()
                            .map(|&atom| i64::from(problem.search.holds(&problem.terms, atom))),
                    );
                    assert!(points.iter().any(|point| point[..] == model), "seed {seed}");
                    assert!(problem.satisfies(&assumptions, &model), "seed {seed}");
                    let unseen = problem.random_integer(&mut rng, 3);
                    assert_eq!(
                        problem.search.value(&problem.terms, unseen),
                        problem.evaluate(unseen, &model).into()
                    );
                    sat += 1;
                }
                Verdict::Unsat(core) => {
                    assert!(core.iter().all(|needed| assumptions.contains(needed)));
                    assert!(!points.iter().any(|point| problem.satisfies(&core, point)), "seed {seed}");
                    unsat += 1;
                }
            }
        }
    }
    assert!(sat > 500 && unsat > 500, "{sat} sat, {unsat} unsat");
}

#[test]
fn ends_on_unbounded_systems() {
    let mut open = Vec::new();
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let (size, planted) = (rng.usize(2..7), rng.bool());
        let (mut problem, point): (_, Vec<i64>) =
            (Problem::new(size), (0..size).map(|_| rng.i64(-50..50)).collect());
        for _ in 0..rng.usize(1..size + 2) {
            let factors: Vec<i64> = (0..size).map(|_| rng.i64(-9..10) * rng.i64(0..3).min(1)).collect();
            let at_point = factors.iter().zip(&point).map(|(factor, value)| factor * value).sum::<i64>();
            let (sum, centre) = (problem.sum(&factors), if planted { at_point } else { rng.i64(-30..30) });
            problem.at_least(sum, centre - rng.i64(0..2));
            if rng.bool() {
                problem.at_most(sum, centre + rng.i64(0..2));
            }
        }
        match problem.solve_within(3_000_000) {
            Some(answer) => assert!(answer || !planted, "seed {seed}"),
            None => open.push(seed),
        }
    }
    assert_eq!(open, []);
}

/// The equalities make one variable a multiple of 6, and the other rows keep it between two of them.
#[test]
fn cuts_across_thin_regions() {
    const FAR: i64 = 1_000_000;
    for seed in 0..100 {
        let (mut rng, mut problem) = (Rng::with_seed(seed), Problem::new(6));
        rng.shuffle(&mut problem.ints);
        let rows = [
            &[8, -4, -3][..],
            &[1, 0, 0, -3],
            &[1, 1, 0, 0, 0, 1],
            &[0, -FAR / 4, 1],
            &[0, 1],
            &[0, 1, 0, 0, -2],
        ];
        let sums = rows.map(|row| problem.sum(row));
        problem.at_least(problem.ints[5], 7);
        problem.equal(sums[5], 0);
        problem.equal(sums[0], 72);
        problem.equal(sums[1], 0);
        problem.at_most(sums[2], FAR + rng.i64(0..9));
        problem.at_least(sums[3], 0);
        problem.at_least(sums[4], 7);
        assert_eq!(problem.solve_within(20_000), Some(false), "seed {seed}");
    }
}

#[test]
fn reasons_about_remainders() {
    let solve = |rows: &[(&[i64], i64)]| {
        let mut problem = Problem::new(3);
        problem.at_least(problem.ints[0], 0);
        for (factors, value) in rows {
            let sum = problem.sum(factors);
            problem.equal(sum, *value);
        }
        problem.solve_within(10_000).expect("no enumeration").then(|| problem.value(0))
    };
    assert_eq!(solve(&[(&[2, -2], 1)]), None);
    assert_eq!(solve(&[(&[1, -3, 0], 1), (&[1, 0, -3], 2)]), None);
    let least = solve(&[(&[1, -1_000_003, 0], 5), (&[1, 0, -999_983], 7)]).unwrap();
    assert!(least % 1_000_003 == 5 && least % 999_983 == 7 && least < 1_000_003 * 999_983);
}

#[test]
fn factors_numbers_and_finds_triples() {
    for (number, composite) in [(35, true), (37, false), (1009, false), (1147, true)] {
        let mut problem = Problem::new(2);
        let product = problem.product(0, 1);
        problem.equal(product, number);
        (0..2).for_each(|index| problem.at_least(problem.ints[index], 2));
        assert_eq!(problem.is_sat(), composite, "{number}");
    }
    let mut problem = Problem::new(3);
    (0..3).for_each(|index| problem.at_least(problem.ints[index], 1));
    let squares = [0, 1, 2].map(|index| problem.product(index, index));
    let legs = problem.terms.add(&squares[..2]);
    let difference = problem.terms.sub(legs, squares[2]);
    problem.equal(difference, 0);
    assert!(problem.is_sat());
    assert_eq!(problem.value(0).pow(2) + problem.value(1).pow(2), problem.value(2).pow(2));
}

#[test]
fn a_multiple_of_an_even_number_is_even() {
    let mut problem = Problem::new(4);
    let (even, product, twice) =
        (problem.sum(&[1, 0, -2]), problem.product(0, 1), problem.sum(&[0, 0, 0, 2]));
    problem.equal(even, 0);
    let odd = problem.terms.sub(product, twice);
    problem.equal(odd, 1);
    assert!(!problem.is_sat());
}

#[test]
fn division_by_zero_is_an_unknown_function() {
    let mut problem = Problem::new(2);
    let zero = problem.terms.int(0);
    let [first, second] = [0, 1].map(|index| problem.terms.app(Op::Div, &[problem.ints[index], zero]));
    problem.at_least(first, -5);
    assert!(problem.is_sat());
    assert_eq!(problem.search.value(&problem.terms, first), Int::ZERO);
    problem.equal(first, 7);
    problem.equal(second, 8);
    assert!(problem.is_sat());
    let difference = problem.sum(&[1, -1]);
    problem.equal(difference, 0);
    assert!(!problem.is_sat());
}

#[test]
fn values_fall_back_when_an_assumption_goes() {
    let mut problem = Problem::new(2);
    let (gap, far) = (problem.sum(&[1, -1]), problem.terms.int(1000));
    problem.at_least(gap, 2);
    problem.at_least(problem.ints[1], 0);
    let assumption = problem.terms.le(far, problem.ints[1]);
    assert_eq!(
        problem.search.solve(&mut problem.terms, &[assumption], &Budget::unlimited()),
        Ok::<_, Stop>(Verdict::Sat)
    );
    assert_eq!(problem.value(0), 1002);
    let near = problem.terms.not(assumption);
    problem.assert(near);
    assert!(problem.is_sat());
    assert_eq!([problem.value(0), problem.value(1)], [2, 0]);
}

#[test]
fn long_chains_take_linear_work() {
    const LENGTH: usize = 20_000;
    for exact in [false, true] {
        let mut problem = Problem::new(LENGTH);
        problem.at_least(problem.ints[0], 0);
        let (mut total, mut nested) = (problem.ints[0], problem.bools[0]);
        for index in 1..LENGTH {
            let step = problem.terms.sub(problem.ints[index], problem.ints[index - 1]);
            if exact {
                problem.equal(step, 1)
            } else {
                problem.at_least(step, 1)
            }
            total = problem.terms.add(&[total, problem.ints[index]]);
            nested = problem.terms.app([Op::And, Op::Or][index % 2], &[nested, problem.bools[1]]);
        }
        problem.at_least(total, 0);
        problem.assert(nested);
        assert_eq!(problem.solve_within(200 * LENGTH as u64), Some(true), "exact: {exact}");
    }
}
