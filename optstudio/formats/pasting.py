"""What pasted text becomes."""

from optstudio.formats.document import Document, syntax_with
from optstudio.formats.guessing import guess_extension
from optstudio.formats.tables.conversion import UnclearTable, import_table, with_new_data
from optstudio.language.dialects import Settings, is_blank
from optstudio.model.errors import InputError
from optstudio.model.problem import Problem
from optstudio.model.program import Program


def pasted_document(
    text: str, current: Document, problem: Problem | None, into_text: bool, settings: Settings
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
    data, fit = text.encode(errors="replace"), problem.fit if isinstance(problem, Program) else None
    try:
        refitted = (
            with_new_data(current.text, list(fit.columns), data) if fit and not settings else None
        )
        # Bare rows pasted into the text are added where the caret is.
        if refitted and not (inserts and text.lstrip()[0] in "-+.0123456789"):
            return Document(refitted)
        return Document(import_table(data, settings))
    except UnclearTable as unclear:
        if inserts and unclear.layout.header is None:
            return None
        raise
    except InputError:
        if inserts:
            return None
        raise
