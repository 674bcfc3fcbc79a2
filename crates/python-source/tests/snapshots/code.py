import re


class Cleaner:
    __banned = "<"

    def clean(self, text, mark="?"):
        try:
            head, *rest = re.split(",", text)
        except ValueError as error:
            raise TypeError from error
        for piece in rest:
            if self.__banned in piece or not piece:
                break
            head += f"{piece!r:>4}"
        else:
            return mark
        return "".join(letter for letter in head[1:] if letter != mark)
