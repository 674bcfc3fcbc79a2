(declare-const r RegLan)
(assert (= r (re.* (re.range "a" "b"))))
(assert (distinct r (re.diff (re.* r) (re.inter re.none ((_ re.loop 1 3) re.allchar)))))
(check-sat)
