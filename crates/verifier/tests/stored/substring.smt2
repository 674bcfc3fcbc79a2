(declare-const x String)
(declare-const i Int)
(assert (str.contains (str.substr (str.replace_all x "<" "&lt;") i 20) "<"))
(check-sat)
