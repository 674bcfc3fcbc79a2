def add(left, right, /):
    return left + right


def eq(left, right, /):
    return left == right


def contains(container, value, /):
    return value in container


def getitem(container, key, /):
    return container[key]


def index(number, /):
    return _integer(number)


def itemgetter(key, /):
    return staticmethod(lambda container: container[key])


def methodcaller(name, /, *args, **keywords):
    return staticmethod(lambda value: _attribute(value, name)(*args, **keywords))


def attrgetter(path, /):
    def get(value):
        for name in path.split("."):
            value = _attribute(value, name)
        return value

    return staticmethod(get)
