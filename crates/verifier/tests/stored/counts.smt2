(declare-const x String)
(declare-const y String)
(assert (= (str.++ x "a" (str.replace_all y "b" "c")) (str.++ y "d" x)))
(check-sat)
