"""Tell the format of a text that has no telling file name, such as a paste."""

import re

_HEAD = 200_000
_SIGNATURES = {
    ".mps": r"^ROWS[ \t]*\n(?:[ \t]*(?:\*.*)?\n)*[ \t]*[NLGE][ \t]",
    ".min": r"^p[ \t]+min[ \t]+\d",
    ".max": r"^p[ \t]+max[ \t]+\d",
    ".gr": r"^p[ \t]+sp[ \t]+\d",
    ".lp": r"^\\|^[ \t]*(?:bounds|generals?|binaries|end)[ \t]*$",
}
_PROBLEM = re.compile(
    r"[=≤≥<>]|^[ \t]*(?:(?:min|max)(?:imi[sz]e)?[ :]"
    r"|(?:locate|site) |(?:network|game)[ \t]*$)"
    r"|\A\s*(?:transport|assignment)\s(?s:.*)^[ \t]*(?:costs|profits)\b",
    re.IGNORECASE | re.MULTILINE,
)


def guess_extension(text: str) -> str:
    sample = text if len(text) < _HEAD else f"{text[:_HEAD]}\n{text[-100:]}"
    for extension, signature in _SIGNATURES.items():
        if re.search(signature, sample, re.IGNORECASE | re.MULTILINE):
            return extension
    lines = [line for line in sample.split("\n") if line.strip() and line.lstrip()[0] != "#"]
    tabular = sum(any(mark in line for mark in "\t;,") for line in lines)
    is_table = tabular >= max(2, len(lines) / 2) and not _PROBLEM.search(
        "\n".join(lines[1:] if lines[0].lower().startswith("sep=") else lines)
    )
    return ".csv" if is_table else ".opt"
