"""`format`, `str.format` and `%`."""


def format(value, spec="", /):
    return _format(value, _text(spec))


def _slow_format(value, spec):
    method = _special(value, "__format__")
    if not _known(spec) and _type(value).__format__ in (int.__format__, str.__format__):
        return str(value)
    return _checked_text(method(spec))


def _leading_number(text):
    rest = text.lstrip(_DIGITS)
    return (None if rest == text else int(text[: len(text) - len(rest)])), rest


class _Spec:
    def __init__(self, text):
        self.rest, self.fill = text, None
        if len(text) > 1 and text[1] in "<>=^":
            self.fill, self.rest = text[0], text[1:]
        self.align, self.sign = self.take("<>=^"), self.take("+- ")
        self.is_alternate = bool(self.take("#"))
        self.is_zeroed = self.fill is None and bool(self.take("0"))
        self.width, self.rest = _leading_number(self.rest)
        self.grouping, self.precision = self.take(",_"), None
        if self.take("."):
            self.precision, self.rest = _leading_number(self.rest)
            if self.precision is None:
                raise _error(ValueError)
        self.fill = self.fill or ("0" if self.is_zeroed else " ")

    def take(self, letters):
        if not self.rest or self.rest[0] not in letters:
            return ""
        letter, self.rest = self.rest[0], self.rest[1:]
        return letter

    def pad(self, prefix, body, align):
        padding = self.fill * ((self.width or 0) - len(prefix) - len(body))
        if align == "=":
            return prefix + padding + body
        left = {"<": 0, ">": len(padding), "^": len(padding) // 2}[align]
        return padding[:left] + prefix + body + padding[left:]


def _format_str(text, spec):
    spec = _Spec(spec)
    if spec.rest not in ("", "s") or spec.sign or spec.is_alternate or spec.grouping:
        raise _error(ValueError)
    if spec.align == "=":
        raise _error(ValueError)
    return spec.pad("", text[: spec.precision], spec.align or "<")


def _format_int(number, text):
    spec = _Spec(text)
    if spec.rest in ("e", "E", "f", "F", "g", "G", "%"):
        return _repr(0.0)
    base = {"": 10, "d": 10, "b": 2, "o": 8, "x": 16, "X": 16}.get(spec.rest)
    align = spec.align or ("=" if spec.is_zeroed else ">")
    if spec.rest in ("c", "n") or (spec.grouping and (align, spec.fill) == ("=", "0")):
        _cannot(f"the format `{text}`")
    if base is None or spec.precision is not None or (spec.grouping == "," and base != 10):
        raise _error(ValueError)
    digits = _known(_repr(abs(number))) if base == 10 else _digits(abs(number), base)
    if spec.grouping:
        size, digits = 3 if base == 10 else 4, digits[::-1]
        groups = [digits[at : at + size] for at in range(0, len(digits), size)]
        digits = _join(groups, spec.grouping)[::-1]
    prefix = "-" if number < 0 else spec.sign.strip("-")
    if spec.is_alternate and base != 10:
        prefix += "0" + spec.rest
    return spec.pad(prefix, _upper(digits) if spec.rest == "X" else digits, align)


class _Template:
    """`str.format`. A text that it cannot read is refused, not called an error."""

    def __init__(self, arguments, options):
        self.arguments, self.options, self.numbering, self.count = arguments, options, None, 0

    def fill(self, text):
        parts, at = [], 0
        while at < len(text):
            letter, at = text[at], at + 1
            if letter not in "{}" or text[at : at + 1] == letter:
                _append(parts, letter)
                at += letter in "{}"
                continue
            start, depth = at, 1
            while depth and letter == "{" and at < len(text):
                depth, at = depth + (text[at] == "{") - (text[at] == "}"), at + 1
            if depth:
                raise _error(ValueError)
            _append(parts, self.field(text[start : at - 1]))
        return _join(parts, "")

    def field(self, text):
        path, _, spec = text.partition(":")
        path, mark, conversion = path.partition("!")
        if "{" in path or path.count("[") != path.count("]"):
            _cannot(f"the field `{{{text}}}`")
        if mark and conversion not in ("r", "s", "a"):
            raise _error(ValueError)
        value = self.value(path)
        if mark:
            value = {"r": repr, "s": str, "a": ascii}[conversion](value)
        return _format(value, self.fill(spec))

    def value(self, path):
        name, path = _first_name(path)
        if name and not name.isdigit():
            value = self.options[name]
        else:
            if self.numbering == (not name):
                raise _error(ValueError)
            self.numbering, index = bool(name), int(name) if name else self.count
            self.count += 1
            if index >= len(self.arguments):
                raise _error(IndexError)
            value = self.arguments[index]
        while path:
            if path[0] == "[":
                key, _, path = path[1:].partition("]")
                value = value[int(key) if key.isdigit() else key]
            else:
                name, path = _first_name(path[1:])
                value = getattr(value, name)
        return value


def _first_name(path):
    name = path.partition(".")[0].partition("[")[0]
    return name, path[len(name) :]


def _interpolate(text, values):
    left, parts = list(values) if isinstance(values, tuple) else [values], []
    while True:
        before, mark, text = text.partition("%")
        _append(parts, before)
        if not mark:
            break
        if text[:1] == "%":
            _append(parts, "%")
            text = text[1:]
            continue
        if text[:1] == "(":
            key, _, text = text[1:].partition(")")
            left = [values[key]]
        part, text = _conversion(text, left)
        _append(parts, part)
    is_mapping = _special(values, "__getitem__") if left else None
    if left and (is_mapping is None or isinstance(values, (tuple, str))):
        raise _error(TypeError)
    return _join(parts, "")


def _conversion(text, values):
    """Shows the next value by the conversion with which the text begins, and gives the rest."""
    rest = text.lstrip("-+ #0")
    flags, precision = text[: len(text) - len(rest)], None
    width, rest = _leading_number(rest)
    if rest[:1] == ".":
        precision, rest = _leading_number(rest[1:])
        precision = precision or 0
    kind, rest = rest[:1], rest[1:]
    if not kind or kind not in "sracdiuxXoeEfFgG" or (precision is not None and kind in "diuxXo"):
        _cannot(f"the conversion `%{text[: len(text) - len(rest)]}`")
    if not values:
        raise _error(TypeError)
    value, align, width = values.pop(0), "<" if "-" in flags else ">", width or ""
    if kind == "c":
        return _format(
            chr(ord(value) if isinstance(value, str) else value), f"{align}{width}"
        ), rest
    if kind in "sra":
        shown = {"r": repr, "s": str, "a": ascii}[kind](value)
        cut = "" if precision is None else f".{precision}"
        return _format(shown, f"{align}{width}{cut}"), rest
    if not _is_numeric(value):
        _cannot(f"`%{kind}` of anything but a number")
    if kind in "eEfFgG":
        return _repr(0.0), rest
    number, kind = (int(value), "d") if kind in "diu" else (_index(value), kind)
    align = "0=" if "0" in flags and align == ">" else align
    sign = "+" if "+" in flags else " " if " " in flags else ""
    return _format_int(number, f"{align}{sign}{'#' if '#' in flags else ''}{width}{kind}"), rest
