"""stormpy's sparse models, by way of Storm's own export."""

import math
import re
import tempfile
from decimal import Decimal
from importlib import import_module
from pathlib import Path

# Enough to tell any two doubles apart. Storm's default of 10 would merge some.
_DIGITS = 17
# A decimal this short is next to a double only if that was made from it.
_SURE_DIGITS = 12
# A probability, an exit rate, or a list of rewards. Other numbers are parts of names.
_VALUES = re.compile(
    r"(?m)^(\s*\d+ : |\s*action \S+ (?=\[)|state \d+ )((?:!\S+ )?\[.*?\]|[!\d]\S*)"
)
_DECIMAL = re.compile(r"\d+\.\d+(?:e[-+]?\d+)?")


def is_model(model: object) -> bool:
    return hasattr(model, "is_sparse_model")


def as_drn(model: object) -> str:
    """The `.drn` text, with each double as its shortest decimal."""
    if not getattr(model, "is_sparse_model", False):
        raise TypeError("a symbolic model cannot be read; build it with Storm's sparse engine")
    io = import_module("stormpy.io")
    options = io.DirectEncodingExporterOptions()
    options.output_precision = _DIGITS
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.drn")
        io.export_to_drn(model, path, options=options)
        text = path.read_text(encoding="utf-8")
    return _VALUES.sub(lambda line: line[1] + _DECIMAL.sub(_shortest, line[2]), text)


def _shortest(decimal: re.Match[str]) -> str:
    """Storm rounds some numbers to the nearest double, and others down, as it does 0.4."""
    double = float(decimal[0])
    above = math.nextafter(double, math.inf)
    digits = len(Decimal(repr(above)).normalize().as_tuple().digits)
    is_rounded_down = digits <= _SURE_DIGITS and Decimal(repr(above)) < Decimal(above)
    return repr(above if is_rounded_down else double)
