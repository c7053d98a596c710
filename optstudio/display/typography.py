"""Sentences are written with the keyboard's hyphen, and shown with a proper minus sign."""

import re

# A hyphen that joins words, or is part of a name, an arrow or a flag, is none of these.
_MINUS = re.compile(r"(?<![\w)\]'’\-<])-(?=[\w(.∞∇])|(?<!\S)-(?=\s)|(?<=\de)-(?=\d)")


def with_minus_signs(text: str) -> str:
    return _MINUS.sub("−", text) if "-" in text else text
