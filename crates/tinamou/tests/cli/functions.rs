//! The value of each function of the theory, at its corners too.

use crate::support::run_file;

/// A term and its value on each line.
const VALUES: &str = r#"
(=> true true false) false
(=> false true false) true
(xor true true true) true
(distinct 1 2 1) false
(= 1 1 2) false
(and) true
(< 1 2 2) false
(<= 1 2 2) true
(> 3 2 1) true
(>= 1 2) false
(- 5 1 -2) 6
(* 4294967296 4294967296 2) 36893488147419103232
(+ (div (- 7) 2) 4) 0
(div (- 7) (- 2)) 4
(div 100 5 2) 10
(mod (- 7) (- 2)) 1
(div 7 0) 0
(mod 7 0) 7
(abs (- 3)) 3
((_ divisible 3) (- 9)) true
(str.len "\u{2ffff}\u0041\u{30000}\u{}\u41\x") 21
(str.++ (_ char #x41) "\u{42}") "AB"
(str.< "a" "ab" "b") true
(str.<= "b" "ab") false
(str.at "abc" 3) ""
(str.substr "abc" 1 99999999999999999999) "bc"
(str.substr "abc" (- 1) 2) ""
(str.substr "abc" 1 0) ""
(str.prefixof "a" "ab") true
(str.suffixof "a" "ab") false
(str.contains "" "") true
(str.indexof "abab" "b") 1
(str.indexof "ab" "" 2) 2
(+ 1 (str.indexof "ab" "" 3)) 0
(str.replace "ab" "" "X") "Xab"
(str.replace_all "ab" "" "X") "ab"
(str.replaceall "aaa" "aa" "X") "Xa"
(str.replace_re "baac" (re.* (str.to_re "a")) "X") "Xbaac"
(str.replace_re_all "baac" (re.* (str.to_re "a")) "X") "bXXc"
(str.replace_re_longest "baac" (re.+ (str.to_re "a")) "X") "bXc"
(str.replace_re_longest_all "baac" (re.* (str.to_re "a")) "X") "XbXcX"
(str.replace_re_longest_all "cc" (re.opt (str.to_re "c")) "X") "XcX"
(str.is_digit "12") false
(str.is_digit "9") true
(+ 1 (str.to_code "ab")) 0
(str.from_code 196607) "\u{2ffff}"
(str.from_code 196608) ""
(str.to.int "007") 7
(+ 2 (str.to_int "") (str.to_int "+1")) 0
(int.to.str (- 1)) ""
(str.from_int 120) "120"
(str.rev "abc") "cba"
(str.in.re "aaa" ((_ re.loop 2) (str.to.re "a"))) true
(str.in_re "aaa" (re.loop (str.to_re "a") 1 2)) false
(str.in_re "" ((_ re.loop 2 1) re.all)) false
(str.in_re "aa" ((_ re.^ 2) re.allchar)) true
(str.in_re "aa" ((_ re.loop 2 4294967297) re.allchar)) true
(str.in_re "aa" ((_ re.loop 4294967297) re.allchar)) false
(str.in_re "b" (re.range "a" "cc")) false
(str.in_re "b" (re.diff re.allchar (str.to_re "a") (str.to_re "b"))) false
(= (re.comp re.nostr) (re.* re.allchar) re.all) true
"#;

#[test]
fn terms_have_their_values() {
    let cases: Vec<(&str, &str)> = VALUES.lines().filter_map(|line| line.rsplit_once(' ')).collect();
    let questions: String = cases.iter().map(|(term, _)| format!("(get-value ({term}))")).collect();
    let output = run_file(&[], format!("(check-sat){questions}")).output();
    let mut lines = output.lines().skip(1);
    for (term, value) in cases {
        assert_eq!(lines.next(), Some(&*format!("(({term} {value}))")));
    }
}
