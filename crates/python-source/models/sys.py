"""As on a 64-bit Linux with Python 3.11."""

maxsize = 2**63 - 1
maxunicode = 0x10FFFF
platform = "linux"
version_info = _import("collections", 0, None).namedtuple(
    "version_info", "major minor micro releaselevel serial"
)(3, 11, 7, "final", 0)


def intern(text, /):
    return _string(text)


def getfilesystemencoding():
    return "utf-8"
