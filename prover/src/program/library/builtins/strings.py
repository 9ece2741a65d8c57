"""Strings. The tests of letters are for ASCII alone, since Unicode changes between versions."""

_LOWER, _UPPER, _DIGITS = "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
_LINE_ENDS = "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_BLANKS = (
    _LINE_ENDS
    + " \t\x1f\xa0\u1680\u202f\u205f\u3000"
    + "\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
)


def _text(value):
    if not isinstance(value, str):
        raise _error(TypeError)
    return _known(_raw(value))


def _ascii(text):
    if not _is_ascii(_raw(text)):
        _cannot("this operation on text that is not ASCII")
    return _raw(text)


def _checked_text(result):
    if not _is_unknown(result) and not isinstance(result, str):
        raise _error(TypeError)
    return _repr(result) if _is_unknown(result) else _raw(result)


def _make_str(value="", /):
    if _is_unknown(value) or _is_int(value):
        return _repr(value)
    if _type(value) is str:
        return value
    return _checked_text(_special(value, "__str__")())


def _made_of(letters):
    return lambda self: bool(self) and all(letter in letters for letter in _ascii(self))


def _window(text, start, end):
    """The part of a text that a search looks at, and its offset; or None for a start past the end."""
    if start is None and end is None:
        return text, 0
    first, last, _ = slice(start, end).indices(len(text))
    return (None if first > last or (start or 0) > len(text) else text[first:last]), first


def _found(place):
    if place < 0:
        raise ValueError("substring not found")
    return place


def _padding(text, width, fill):
    if len(_text(fill)) != 1:
        raise _error(TypeError)
    return fill * (_index(width) - len(text))


class str:
    _convert_ = _make_str
    __new__, __ne__ = _extends(_make_str), _Builtin.differs
    __len__, __iter__, __contains__ = _Builtin.length, _Builtin.iterate, _Builtin.contains
    __getitem__ = _Builtin.item
    isdigit = isdecimal = isnumeric = _made_of(_DIGITS)
    isalpha, isalnum = _made_of(_LOWER + _UPPER), _made_of(_LOWER + _UPPER + _DIGITS)

    def __eq__(self, other):
        return _raw(self) == _raw(other) if isinstance(other, str) else NotImplemented

    def __hash__(self):
        return _Hash((_raw(self),))

    def __repr__(self):
        return _repr(_raw(self))

    def __str__(self):
        return _raw(self)

    def __format__(self, spec):
        return _format_str(_raw(self), spec)

    def __mod__(self, values):
        return _interpolate(_raw(self), values)

    def format(self, /, *arguments, **options):
        return _Template(arguments, options).fill(self)

    def format_map(self, mapping, /):
        return _Template((), mapping).fill(self)

    def join(self, iterable, /):
        return _join(list(iterable), self)

    def lower(self):
        return _lower(_raw(self))

    def upper(self):
        return _upper(_raw(self))

    def casefold(self):
        return _lower(_ascii(self))

    def capitalize(self):
        return _upper(_ascii(self)[:1]) + _lower(self[1:])

    def swapcase(self):
        return _join([_upper(it) if it in _LOWER else _lower(it) for it in _ascii(self)], "")

    def title(self):
        pairs = zip(" " + _ascii(self), self)
        return _join([_lower(it) if before.isalpha() else _upper(it) for before, it in pairs], "")

    def islower(self):
        return _ascii(self) == _lower(self) != _upper(self)

    def isupper(self):
        return _ascii(self) == _upper(self) != _lower(self)

    def istitle(self):
        return self == self.title() != _lower(self)

    def isspace(self):
        return bool(self) and not self.strip()

    def isascii(self):
        return _is_ascii(self)

    def find(self, part, start=None, end=None, /):
        text, offset = _window(self, start, end)
        place = -1 if text is None else _find(text, _text(part))
        return place if place < 0 else offset + place

    def rfind(self, part, start=None, end=None, /):
        text, offset = _window(self, start, end)
        place = -1 if text is None else _find(text[::-1], _text(part)[::-1])
        return place if place < 0 else offset + len(text) - place - len(part)

    def index(self, part, start=None, end=None, /):
        return _found(self.find(part, start, end))

    def rindex(self, part, start=None, end=None, /):
        return _found(self.rfind(part, start, end))

    def count(self, part, start=None, end=None, /):
        text = _window(self, start, end)[0]
        if text is None:
            return 0
        return len(text.split(part)) - 1 if _text(part) else len(text) + 1

    def startswith(self, prefixes, start=None, end=None, /):
        text = _window(self, start, end)[0]
        prefixes = prefixes if isinstance(prefixes, tuple) else (prefixes,)
        return text is not None and any(_text(it) == text[: len(it)] for it in prefixes)

    def endswith(self, suffixes, start=None, end=None, /):
        text = _window(self, start, end)[0]
        suffixes = suffixes if isinstance(suffixes, tuple) else (suffixes,)
        return text is not None and any(text[::-1].startswith(_text(it)[::-1]) for it in suffixes)

    def removeprefix(self, prefix, /):
        return self[len(prefix) :] if self.startswith(_text(prefix)) else self

    def removesuffix(self, suffix, /):
        return self[: len(self) - len(suffix)] if self.endswith(_text(suffix)) else self

    def lstrip(self, letters=None, /):
        letters, start = _BLANKS if letters is None else _text(letters), 0
        for letter in self:
            if letter not in letters:
                break
            start += 1
        return self[start:]

    def rstrip(self, letters=None, /):
        return self[::-1].lstrip(letters)[::-1]

    def strip(self, letters=None, /):
        return self.lstrip(letters).rstrip(letters)

    def partition(self, separator, /):
        if not _text(separator):
            raise ValueError("empty separator")
        place = _find(self, _raw(separator))
        if place < 0:
            return self, "", ""
        return self[:place], _raw(separator), self[place + len(separator) :]

    def rpartition(self, separator, /):
        return tuple(part[::-1] for part in self[::-1].partition(_text(separator)[::-1])[::-1])

    def split(self, sep=None, maxsplit=-1):
        if sep is None:
            return _words(self.lstrip(), _index(maxsplit))
        parts = []
        while True:
            part, found, rest = self.partition(sep)
            if not found or len(parts) == _index(maxsplit):
                return parts + [self]
            _append(parts, part)
            self = rest

    def rsplit(self, sep=None, maxsplit=-1):
        parts = self[::-1].split(None if sep is None else _text(sep)[::-1], maxsplit)
        return [part[::-1] for part in parts[::-1]]

    def splitlines(self, keepends=False):
        lines = []
        while self:
            end = next((at for at, it in enumerate(self) if it in _LINE_ENDS), len(self))
            after = end + (2 if self[end : end + 2] == "\r\n" else 1)
            _append(lines, self[: after if keepends else end])
            self = self[after:]
        return lines

    def replace(self, old, new, count=-1, /):
        if _text(old):
            return _join(self.split(old, count), _text(new))
        parts = [""] + list(self) + [""]
        if count < 0:
            return _join(parts, new)
        return _join(parts[: count + 1], new) + _join(parts[count + 1 :], "")

    def ljust(self, width, fill=" ", /):
        return self + _padding(self, width, fill)

    def rjust(self, width, fill=" ", /):
        return _padding(self, width, fill) + self

    def center(self, width, fill=" ", /):
        padding = _padding(self, width, fill)
        left = len(padding) // 2 + (len(padding) & width & 1)
        return padding[:left] + self + padding[left:]

    def zfill(self, width, /):
        sign = self[:1] if self[:1] in ("+", "-") else ""
        return sign + _padding(self, width, "0") + self[len(sign) :]

    def translate(self, table, /):
        if _type(table) is not dict:
            _cannot("`translate` with anything but a dictionary")
        images = [table.get(ord(letter), letter) for letter in self]
        return _join([chr(it) if isinstance(it, int) else it or "" for it in images], "")

    @staticmethod
    def maketrans(sources, images=None, dropped="", /):
        if images is None:
            return {ord(key) if isinstance(key, str) else key: it for key, it in sources.items()}
        table = dict(zip(map(ord, sources), map(ord, images), strict=True))
        return table | dict.fromkeys(map(ord, dropped))


def _words(text, most):
    words = []
    while text and len(words) != most:
        end = next((at for at, letter in enumerate(text) if letter in _BLANKS), len(text))
        _append(words, text[:end])
        text = text[end:].lstrip()
    return words + [text] if text else words
