@_spare
def quote(s):
    if _fits(r"[A-Za-z0-9_@%+=:,./-]+", s):
        return s
    return "'" + s.replace("'", "'\"'\"'") + "'"


@_spare
def join(split_command):
    return " ".join(quote(word) for word in split_command)
