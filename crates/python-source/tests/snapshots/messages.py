import re

TABLE = {"<": "&lt;"}


def plain(text: str):
    return text.replace("<", "")


def defaults(text, raw=False, *rest):
    return text if raw or not isinstance(text, str) else TABLE.get(text, "")


def annotated(parts: list[str]):
    return "/".join(parts)


def misused(options):
    return options.get("name")


def counted(text):
    return len(text)


def reflective(text):
    return eval(text)


def mixed(text):
    return text or re.match("", text)


def constant():
    return ""


class Cleaner:
    def __init__(self):
        self.banned = "<"

    def clean(self, text: str):
        return text.replace(self.banned, "")
