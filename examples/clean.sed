# Tidies the spaces of a line.
s/  */ /g
s/^ //
s/ $//
y/\t/ /
