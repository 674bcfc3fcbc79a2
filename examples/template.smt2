; A profile page is made by filling two holes in a template. Can a member's
; text close the call in the onmouseover handler and start a call of its own?
(declare-const name String)
(declare-const bio String)
(declare-const named String)
(declare-const page String)
(define-const template String
  "<h1><span onmouseover=""showBio('{{bio}}')"">{{name}}</span></h1>")

; The sign-up form allows only letters in a name, and anything in a biography.
(assert (str.in_re name (re.++ (re.range "A" "Z") (re.+ (re.range "a" "z")))))

(assert (= named (str.replace_all template "{{name}}" name)))
(assert (= page (str.replace_all named "{{bio}}" bio)))

(assert (str.contains page "'); alert('"))
(check-sat)
(get-value (bio page))
