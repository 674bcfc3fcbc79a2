_COMMON = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&#39;": "'", "&#34;": '"'}
_REFERENCE = "&(?:amp|lt|gt|quot|#x27|#39|#34);"


@_spare
def escape(s, quote=True):
    s = s.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return s.replace('"', "&quot;").replace("'", "&#x27;") if quote else s


def unescape(s):
    """Exact for the references that escapers write. Any other is some text."""
    if "&" not in s:
        return s
    if _fits(rf"(?:[^&]|{_REFERENCE})*", s):
        return _substitute_by(_REFERENCE, s, 0, lambda start, groups: _COMMON[groups[0]])
    if _is_constant(s):
        return _string(_original("html", "unescape")(s))
    return _before("&", s) + _some_text("`html.unescape` of a rare reference", ".*")
