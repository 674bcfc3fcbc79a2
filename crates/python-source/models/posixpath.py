import os

sep = "/"
altsep = None
curdir = "."
pardir = ".."
extsep = "."

_NAME = r"(?:[^/.][^/]*|\.[^/.][^/]*|\.\.[^/]+)"
_NAMES = f"{_NAME}(?:/{_NAME})*"
_UPWARDS = rf"\.\.(?:/\.\.)*(?:/{_NAMES})?"


def _text_of(path):
    path = os.fspath(path)
    return _refuse("a path of bytes") if isinstance(path, bytes) else _string(path)


def normpath(path):
    """Exact on constants and on normal paths. Any other gives some normal path of its letters."""
    path = _text_of(path)
    root = "//" if _found(r"\A//(?!/)", path) else "/" if path.startswith("/") else ""
    if _is_constant(path):
        names = []
        for name in path.split("/"):
            if name != ".." or (names[-1] == ".." if names else not root):
                names += [name] if name not in ("", ".") else []
            elif names:
                names.pop()
        return root + "/".join(names) or "."
    if _fits(rf"\.|//?(?:{_NAMES})?|{_NAMES}|{_UPWARDS}", path):
        return path
    reason = "`normpath` of a path that is not normal"
    if root:
        return root + _some_text(reason, f"(?:{_NAMES})?", path)
    if _found(r"(?:\A|/)\.\.(?:/|\Z)", path):
        return _some_text(reason, rf"\.|{_NAMES}|{_UPWARDS}", path)
    return _some_text(reason, rf"\.|{_NAMES}", path, ".")


@_spare
def abspath(path):
    return normpath(path if isabs(path) else join(os.getcwd(), path))


@_spare
def isabs(s):
    return _text_of(s).startswith("/")


@_spare
def join(a, *parts):
    path = _text_of(a)
    for part in parts:
        part = _text_of(part)
        path = (
            part
            if part.startswith("/")
            else path + part
            if path == "" or path.endswith("/")
            else f"{path}/{part}"
        )
    return path


@_spare
def basename(p):
    return _matched(r"[^/]*\Z", _text_of(p))


@_spare
def dirname(p):
    head = _before(r"[^/]*\Z", _text_of(p))
    return head.rstrip("/") if _found("[^/]", head) else head


@_spare
def split(p):
    return dirname(p), basename(p)


@_spare
def splitext(p):
    extension = r"(?<=[^/.])\.[^/.]*\Z|(?<=\.)\.[^/.]*\Z"
    path = _text_of(p)
    return (
        (_before(extension, path), _matched(extension, path))
        if _found(r"[^/.][^/]*\.[^/.]*\Z", path)
        else (path, "")
    )
