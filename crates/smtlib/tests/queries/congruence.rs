//! Equal arguments give equal results, where only a case split or the arithmetic makes them equal.

use crate::check;

#[test]
fn every_string_function_is_congruent() {
    let functions = [
        r#"(str.replace w @ "c")"#,
        "(str.replace @ w s)",
        "(str.replace_all w @ s)",
        r#"(str.replace_all w "ab" @)"#,
        "(str.replace_re_all w (re.+ (str.to_re @)) s)",
        "(str.indexof w @ n)",
        "(str.to_int (str.++ w @))",
        "(str.from_int (str.indexof @ w 0))",
        "(str.rev (str.substr @ n i))",
        "(str.contains w (str.++ @ s @))",
        "(str.<= (str.++ @ w) s)",
    ];
    for function in functions {
        let [x, y, z] = ["x", "y", "z"].map(|name| function.replace('@', name));
        check("unsat", &format!("(or (= x y) (and (= x t) (= t z))) (distinct {x} {y}) (distinct {x} {z})"));
    }
}

#[test]
fn the_arithmetic_can_make_arguments_equal() {
    for function in [
        "(str.indexof x y @)",
        "(str.replace x (str.substr y @ n) z)",
        "(str.replace_all x (str.from_int @) y)",
    ] {
        let [first, second] = ["i", "j"].map(|name| function.replace('@', name));
        check("unsat", &format!("(<= i j) (< j (+ i 1)) (distinct {first} {second})"));
        check("sat", &format!("(<= i j) (< j (+ i 2)) (distinct {first} {second})"));
    }
}
