"""A cell of a sheet, as a spreadsheet writes it."""

import re


def cell_entry(text: str) -> str:
    """The cell as one word of the text. A comma is a decimal point unless it may mark thousands.

    What is no number stays one word, so that the parser names it instead of misreading it.
    """
    entry = text.strip().replace("−", "-")
    if re.fullmatch(r"[-+]?(?:0,[0-9]+|[0-9]+,(?![0-9]{3}$)[0-9]+)", entry):
        return entry.replace(",", ".")
    return re.sub(r"[\s#]", "_", entry)
