"""A recursive generator of nested lists, before and after a refactoring.

The lists nest to any depth, so no bounded test covers every run.
"""

import random


def item() -> None:
    if random.random() < 0.25:
        print("<ul>")
        items()
    else:
        print("<li>")


def items() -> None:
    item()
    if random.random() < 0.5:
        items()
    else:
        print("</ul>")


def section() -> None:
    """One function with a loop, in place of two that call each other."""
    while True:
        tag = random.choices(["<ul>", "<li>"], weights=[1, 3])[0]
        print(tag)
        if tag == "<ul>":
            section()
        if random.getrandbits(1):
            break
    print("</ul>")


# twinstack: items() ~ section()
