"""As on POSIX."""

import posixpath as path

name = "posix"
sep = "/"
altsep = None
curdir = "."
pardir = ".."
extsep = "."
linesep = "\n"


def fspath(path):
    if isinstance(path, (str, bytes)):
        return path
    method = _special(path, "__fspath__")
    if method is None:
        raise TypeError
    return method()


def getcwd():
    return _some_text("the working directory", r"/[^\0]*")
