//! Random queries over finite sorts, against a search through all their models.

use fastrand::Rng;

use crate::{cases, conversation};

const PRELUDE: &str = "(define-sort V () (_ BitVec 2)) (declare-datatype O ((none) (some (value V))))
    (declare-const a V) (declare-const b V) (declare-const o O) (declare-const m (Array Bool V)) (declare-fun f (V) Bool)";

/// Every value is a small number: `some` has its value plus one, and an array two digits in base four.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Bool,
    Vector,
    Option,
    Array,
    Int,
}

use Sort::{Array as A, Bool as B, Int as I, Option as O, Vector as V};

impl Sort {
    fn size(self) -> i64 {
        [2, 4, 5, 16, 0][self as usize]
    }
}

fn signed(vector: i64) -> i64 {
    if vector >= 2 { vector - 4 } else { vector }
}

type Meaning = fn(&[i64]) -> i64;

const FUNCTIONS: [(&str, Sort, &[Sort], Meaning); 42] = [
    ("not", B, &[B], |v| 1 - v[0]),
    ("and", B, &[B, B], |v| v[0] & v[1]),
    ("or", B, &[B, B], |v| v[0] | v[1]),
    ("=", B, &[V, V], |v| (v[0] == v[1]).into()),
    ("=", B, &[O, O], |v| (v[0] == v[1]).into()),
    ("=", B, &[A, A], |v| (v[0] == v[1]).into()),
    ("<", B, &[I, I], |v| (v[0] < v[1]).into()),
    ("bvult", B, &[V, V], |v| (v[0] < v[1]).into()),
    ("bvsle", B, &[V, V], |v| (signed(v[0]) <= signed(v[1])).into()),
    ("bvsaddo", B, &[V, V], |v| (!(-2..2).contains(&(signed(v[0]) + signed(v[1])))).into()),
    ("bvumulo", B, &[V, V], |v| (v[0] * v[1] > 3).into()),
    ("bvusubo", B, &[V, V], |v| (v[0] < v[1]).into()),
    ("(_ is some)", B, &[O], |v| (v[0] > 0).into()),
    ("ite", V, &[B, V, V], |v| v[2 - v[0] as usize]),
    ("ite", O, &[B, O, O], |v| v[2 - v[0] as usize]),
    ("ite", A, &[B, A, A], |v| v[2 - v[0] as usize]),
    ("bvadd", V, &[V, V], |v| v[0] + v[1]),
    ("bvsub", V, &[V, V], |v| v[0] - v[1]),
    ("bvmul", V, &[V, V], |v| v[0] * v[1]),
    ("bvneg", V, &[V], |v| -v[0]),
    ("bvnand", V, &[V, V], |v| !(v[0] & v[1])),
    ("bvor", V, &[V, V], |v| v[0] | v[1]),
    ("bvxnor", V, &[V, V], |v| !(v[0] ^ v[1])),
    ("bvudiv", V, &[V, V], |v| v[0].checked_div(v[1]).unwrap_or(3)),
    ("bvurem", V, &[V, V], |v| v[0].checked_rem(v[1]).unwrap_or(v[0])),
    ("bvsdiv", V, &[V, V], |v| {
        signed(v[0]).checked_div(signed(v[1])).unwrap_or(if v[0] >= 2 { 1 } else { 3 })
    }),
    ("bvsrem", V, &[V, V], |v| signed(v[0]).checked_rem(signed(v[1])).unwrap_or(v[0])),
    ("bvsmod", V, &[V, V], |v| {
        signed(v[0]).checked_rem(signed(v[1])).map_or(v[0], |rest| (rest + signed(v[1])) % signed(v[1]))
    }),
    ("bvshl", V, &[V, V], |v| v[0] << v[1]),
    ("bvlshr", V, &[V, V], |v| v[0] >> v[1]),
    ("bvashr", V, &[V, V], |v| signed(v[0]) >> v[1]),
    ("(_ rotate_left 1)", V, &[V], |v| v[0] << 1 | v[0] >> 1),
    ("(_ int2bv 2)", V, &[I], |v| v[0]),
    ("select", V, &[A, B], |v| v[0] >> (2 * v[1])),
    ("or-zero", V, &[O], |v| (v[0] - 1).max(0)),
    ("some", O, &[V], |v| v[0] + 1),
    ("store", A, &[A, B, V], |v| v[0] & !(3 << (2 * v[1])) | v[2] << (2 * v[1])),
    ("(as const (Array Bool V))", A, &[V], |v| 5 * v[0]),
    ("bv2nat", I, &[V], |v| v[0]),
    ("sbv_to_int", I, &[V], |v| signed(v[0])),
    ("-", I, &[I, I], |v| v[0] - v[1]),
    ("letters", I, &[V], |v| (3 - v[0]).min(2)),
];
const HELPERS: &str = r#"(define-fun or-zero ((o O)) V (match o ((none #b00) ((some v) v))))
    (define-fun letters ((v V)) Int (str.len (str.substr "abc" (bv2nat v) 2)))"#;

enum Term {
    /// An index into the values: those of `a`, `b`, `o`, `m`, `f`, and then of bound variables.
    Name(usize),
    Literal(String, i64),
    Function(usize, Vec<Term>),
    Declared(Box<Term>),
    Forall(Sort, Box<Term>),
}

impl Term {
    fn draw(rng: &mut Rng, sort: Sort, depth: u32, names: &mut Vec<Sort>) -> Self {
        if sort == B && depth > 0 && rng.u8(..5) == 0 {
            if rng.bool() || names.len() == 7 {
                return Self::Declared(Box::new(Self::draw(rng, V, depth - 1, names)));
            }
            names.push([V, V, O, A][rng.usize(..4)]);
            let body = Self::draw(rng, B, depth, names);
            return Self::Forall(names.pop().unwrap(), Box::new(body));
        }
        if depth > 0 && (sort == B || rng.u8(..3) > 0) {
            let function = rng
                .choice(Vec::from_iter((0..FUNCTIONS.len()).filter(|&index| FUNCTIONS[index].1 == sort)))
                .unwrap();
            return Self::Function(
                function,
                FUNCTIONS[function].2.iter().map(|&arg| Self::draw(rng, arg, depth - 1, names)).collect(),
            );
        }
        let number = rng.i64(0..4);
        match (sort, rng.choice(Vec::from_iter((0..names.len()).filter(|&index| names[index] == sort)))) {
            (B, _) => Self::Literal((number > 1).to_string(), number / 2),
            (I, _) => Self::Literal(number.to_string(), number),
            (V, _) if rng.u8(..4) == 0 => Self::Literal(format!("#b{number:02b}"), number),
            (O, _) if number == 0 => Self::Literal("none".into(), 0),
            (_, name) => Self::Name(name.unwrap()),
        }
    }

    fn text(&self, bound: usize) -> String {
        match self {
            Self::Name(index) => ["a", "b", "o", "m", "f", "v5", "v6"][*index].into(),
            Self::Literal(text, _) => text.clone(),
            Self::Function(function, args) => {
                format!(
                    "({} {})",
                    FUNCTIONS[*function].0,
                    Vec::from_iter(args.iter().map(|arg| arg.text(bound))).join(" ")
                )
            }
            Self::Declared(arg) => format!("(f {})", arg.text(bound)),
            Self::Forall(sort, body) => {
                format!(
                    "(forall ((v{bound} {})) {})",
                    ["", "V", "O", "(Array Bool V)"][*sort as usize],
                    body.text(bound + 1)
                )
            }
        }
    }

    fn value(&self, values: &mut Vec<i64>) -> i64 {
        match self {
            Self::Name(index) => values[*index],
            Self::Literal(_, value) => *value,
            Self::Function(function, args) => {
                let (_, sort, _, meaning) = FUNCTIONS[*function];
                let mut operands = [0; 3];
                operands.iter_mut().zip(args).for_each(|(operand, arg)| *operand = arg.value(values));
                if sort == V { meaning(&operands).rem_euclid(4) } else { meaning(&operands) }
            }
            Self::Declared(arg) => values[4] >> arg.value(values) & 1,
            Self::Forall(sort, body) => i64::from((0..sort.size()).all(|value| {
                values.push(value);
                (body.value(values) == 1, values.pop()).0
            })),
        }
    }
}

#[test]
fn each_answer_is_that_of_brute_force() {
    let mut satisfiable = 0;
    for seed in 0..cases(400) {
        let mut rng = Rng::with_seed(seed);
        let formulas =
            Vec::from_iter((0..rng.u8(2..6)).map(|_| Term::draw(&mut rng, B, 3, &mut vec![V, V, O, A, B])));
        let is_model = |&number: &i64| {
            let mut values =
                vec![number % 4, number / 4 % 4, number / 16 % 5, number / 80 % 16, number / 1280];
            formulas.iter().all(|formula| formula.value(&mut values) == 1)
        };
        let has_model = (0..1280 * 16).any(|number| is_model(&number));
        let assertions: String =
            formulas.iter().map(|formula| format!("(assert {})\n", formula.text(5))).collect();
        let answer = conversation(&format!("{PRELUDE}{HELPERS}{assertions}(check-sat)"));
        assert_eq!(answer, [if has_model { "sat" } else { "unsat" }], "seed {seed}:\n{assertions}");
        satisfiable += u64::from(has_model);
    }
    assert!((cases(400) / 10..cases(400) * 9 / 10).contains(&satisfiable), "{satisfiable} are satisfiable");
}
