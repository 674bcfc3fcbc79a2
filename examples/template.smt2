; A profile page is made by filling two holes in a template. Can a member's
; text close the call in the onmouseover handler and start a call of its own?
(declare-const name String)
(declare-const bio String)
(declare-const named String)
(declare-const page String)
(define-const template String
  "<h1><span onmouseover=""showBio('{{bio}}')"">{{name}}</span></h1>")

; The name is harmless, and the biography may be anything.
(assert (= name "Amelia"))

(assert (= named (str.replace_all template "{{name}}" name)))
(assert (= page (str.replace_all named "{{bio}}" bio)))

(assert (str.contains page "showBio(''); alert('hacked')"))
(check-sat)
(get-value (bio page))
