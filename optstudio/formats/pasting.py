"""What pasted text becomes."""

from optstudio.formats.document import Document, syntax_with
from optstudio.formats.guessing import guess_extension
from optstudio.formats.tables.conversion import UnclearTable, import_table
from optstudio.language.dialects import Settings, is_blank
from optstudio.model.errors import InputError


def pasted_document(
    text: str, current: Document, into_text: bool, settings: Settings
) -> Document | None:
    """The document that replaces the current one, or None where the text is just to be inserted.

    Within a problem's text, only a whole model or a table that explains itself replaces it.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    extension, inserts = guess_extension(text), into_text and not is_blank(current.text)
    if is_blank(text) or (extension == ".opt" and into_text):
        return None
    if extension != ".csv":
        return Document(text, syntax_with(extension))
    try:
        return Document(import_table(text.encode(errors="replace"), settings))
    except UnclearTable as unclear:
        if inserts and unclear.layout.header is None:
            return None
        raise
    except InputError:
        if inserts:
            return None
        raise
