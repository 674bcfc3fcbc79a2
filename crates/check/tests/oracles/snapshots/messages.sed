s/<//g
s/<//
/</d
s/a\(b/c/
s/\(a\)\1//
s/a/\U&/
s/a/b/w out
y/ab/c/
