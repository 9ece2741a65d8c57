"""A protocol that must not leak: under a one-time pad, every message looks like noise."""

import secrets

ALPHABET = "abc"


def encrypt(message: str, key: list[int]) -> str:
    shifted = (ALPHABET.index(letter) + shift for letter, shift in zip(message, key, strict=True))
    return "".join(ALPHABET[place % len(ALPHABET)] for place in shifted)


def channel() -> None:
    while True:
        message = input("message: ")
        key = [secrets.randbelow(len(ALPHABET)) for _ in message]
        print("sent", encrypt(message, key))


def noise() -> None:
    """It looks only at the length of the message."""
    while True:
        length = len(input("message: "))
        print("sent", "".join(secrets.choice(ALPHABET) for _ in range(length)))


# twinstack: channel() ~ noise()
# twinstack inputs: a,ab,cab
