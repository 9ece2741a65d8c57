"""The entry points of `twinstack` and `twinstack-check`."""

import signal
import sys

from . import _native


def prover() -> int:
    _die_on_ctrl_c()
    return _native.run_prover(sys.argv[1:])


def checker() -> None:
    _die_on_ctrl_c()
    _native.run_checker(sys.argv[1:])


def _die_on_ctrl_c() -> None:
    """Python's own handler would wait until the command returns."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
