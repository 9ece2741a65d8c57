"""The alphabets."""

ascii_lowercase, ascii_uppercase, digits = _LOWER, _UPPER, _DIGITS
ascii_letters = ascii_lowercase + ascii_uppercase
hexdigits, octdigits = digits + "abcdefABCDEF", digits[:8]
punctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"
whitespace = " \t\n\r\v\f"
printable = digits + ascii_letters + punctuation + whitespace


def capwords(s, sep=None):
    return (sep or " ").join([word.capitalize() for word in s.split(sep)])
