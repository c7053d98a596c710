"""A problem in another notation."""

from collections.abc import Callable

from optstudio.formats.document import OPT, Document
from optstudio.formats.writers import lp_text, mps_text, opt_text
from optstudio.language.editing import replace_spans
from optstudio.language.networks.writing import write_network
from optstudio.model.errors import InputError
from optstudio.model.networks.problems import OnNetwork
from optstudio.model.networks.programs import as_program, has_program
from optstudio.model.numbers import literal
from optstudio.model.problem import Problem
from optstudio.model.program import Program

MODEL_WRITERS: dict[str, Callable[[Program], str]] = {
    ".opt": opt_text,
    ".mps": mps_text,
    ".lp": lp_text,
}


def model_text(document: Document, problem: Problem, extension: str) -> str:
    if extension == ".opt" and document.syntax == OPT:
        given = [param for param in problem.params if param.name in document.settings]
        return replace_spans(document.text, [(p.span, literal(p.value)) for p in given])
    if extension == ".opt" and isinstance(problem, OnNetwork):
        return write_network(problem)
    if has_program(problem):
        problem = as_program(problem)
    if not isinstance(problem, Program):
        raise InputError("only linear and quadratic problems can be written in this format")
    return MODEL_WRITERS[extension](problem)
