"""Rewrite the statements of an algebraic text."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from optstudio.language.editing import add_lines, indent_at, remove_statement, replace_spans
from optstudio.language.writing import write_constraint, write_linear
from optstudio.model.errors import Span
from optstudio.model.expressions import variable_names
from optstudio.model.numbers import ZERO, Number, literal
from optstudio.model.program import Constraint, Program, Source


def is_editable(source: Source | None) -> bool:
    return source is not None and source.literal


def rewrite_constraints(program: Program, new: Mapping[Constraint, str | None]) -> str:
    """Replace constraints, or with None remove them. A list or a chain is split into lines."""
    text = program.text
    sources = {constraint.source for constraint in new if constraint.source}
    for source in sorted(sources, key=lambda s: -s.statement.start):
        siblings = [c for c in program.constraints if c.source is source]
        lines = [(c, new[c] if c in new else write_constraint(c)) for c in siblings]
        kept = [(constraint, line) for constraint, line in lines if line is not None]
        if not kept:
            text = remove_statement(text, source.statement)
        elif len(siblings) == 1:
            text = replace_spans(text, [(source.body, kept[0][1])])
        else:
            named = source.body != source.statement
            separator = "\n" + indent_at(text, source.statement)
            joined = separator.join(f"{c.name}: {line}" if named else line for c, line in kept)
            text = replace_spans(text, [(source.statement, joined)])
    return text


def add_constraints(program: Program, lines: Sequence[str]) -> str:
    """New constraints go last, so that the others keep their numbers."""
    spans = [c.source.statement for c in program.constraints if c.source]
    if spans:
        return add_lines(program.text, lines, after=spans[-1])
    objective = program.objective_source.statement if program.objective_source else None
    return add_lines(program.text, [f"  {line}" for line in lines], objective)


def rewrite_objective(program: Program, gains: tuple[Fraction, Fraction]) -> str:
    """Make the objective linear, improving by `gains` along the two variables."""
    elsewhere = variable_names(c.body for c in program.constraints)
    keep = [name for name in program.variables if name not in elsewhere]
    source = program.objective_source
    if source is None:
        formula = write_linear(zip(gains, program.variables, strict=True), keep=keep)
        return f"maximize {formula}\n{program.text}"
    offset = (program.objective_terms or {}).get((), ZERO)
    weights = [-program.sign * gain for gain in gains]
    formula = write_linear(zip(weights, program.variables, strict=True), offset, keep)
    return replace_spans(program.text, [(source.body, formula)])


def rewrite_start(program: Program, moved: Mapping[str, Number]) -> str:
    """Later `start` statements win, so one with a range is left alone and overridden."""
    sources = program.start_sources
    if len(sources) == 1 and sources[0].literal:
        values = {**program.start, **moved}
        ordered = {name: values[name] for name in program.variables if name in values}
        return replace_spans(program.text, [(sources[0].body, _assignments(ordered))])
    if sources and _assigned_names(program.text, sources[-1].body) == list(moved):
        return replace_spans(program.text, [(sources[-1].body, _assignments(moved))])
    return add_lines(program.text, [f"start {_assignments(moved)}"])


def _assignments(values: Mapping[str, Number]) -> str:
    return ", ".join(f"{name} = {literal(value)}" for name, value in values.items())


def _assigned_names(text: str, span: Span) -> list[str]:
    return [part.partition("=")[0].strip() for part in text[span.start : span.end].split(", ")]
