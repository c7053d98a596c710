"""Put a Program together from parsed statements."""

import math
from collections import Counter
from collections.abc import Callable
from itertools import pairwise, product

from optstudio.language.algebra import syntax
from optstudio.language.algebra.expression_parser import FUNCTIONS, unknown_function
from optstudio.language.algebra.fitting import sum_of_squares
from optstudio.language.algebra.scope import Scope, indexed
from optstudio.language.algebra.statement_parser import Script, parse_script
from optstudio.language.dialects import Settings
from optstudio.model import build
from optstudio.model.building import collector_paused
from optstudio.model.errors import InputError, Note, Span
from optstudio.model.expressions import Constant, Expr, Variable, variable_names
from optstudio.model.fit import Fit
from optstudio.model.numbers import ONE, ZERO, Number, show
from optstudio.model.problem import Param, natural_order
from optstudio.model.program import Constraint, Program, Source

_FLIPPED = {"<=": ">=", ">=": "<=", "=": "="}


def parse_program(text: str, settings: Settings) -> Program:
    with collector_paused():
        return Assembler(parse_script(text), settings).program(text)


def compare(
    name: str, left: Expr, relation: str, right: Expr, source: Source | None = None
) -> Constraint:
    """The constraint `left relation right`, with its constant on the right."""
    if isinstance(left, Constant) and not isinstance(right, Constant):
        left, relation, right = right, _FLIPPED[relation], left
    terms, offset = build.summands(build.subtract(left, right))
    return Constraint(
        name,
        build.combine(terms),
        lower=-math.inf if relation == "<=" else -offset,
        upper=math.inf if relation == ">=" else -offset,
        is_bound=len(terms) == 1 and isinstance(terms[0][1], Variable),
        source=source,
    )


class Assembler:
    def __init__(self, script: Script, settings: Settings) -> None:
        self.script = script
        self.settings = settings
        self.notes = list(script.notes)
        self.params: list[Param] = []
        self.constraints: dict[str, Constraint] = {}
        assignments = [s for s in script.statements if isinstance(s, syntax.Assignment)]
        self.definitions = [s for s in assignments if s.kind != "start"]
        self.starts = [s for s in assignments if s.kind == "start"]
        self.defined = {name.name for s in self.definitions for name, _ in s.pairs}
        uses_of_e = [sum(n.name == "e" for n in names) for names in (script.names, script.bases)]
        self.columns = set(script.data.names if script.data else ())
        is_euler = uses_of_e[0] == uses_of_e[1] and "e" not in self.columns
        self.scope = Scope(self.defined, e_is_euler=is_euler)
        self.make_fit: Callable[[tuple[str, ...]], Fit] | None = None

    def program(self, text: str) -> Program:
        self._reject_unknown_functions()
        for definition in self.definitions:
            self._define(definition)
        self.scope.mentioned.clear()  # a `let` that is never used brings no variables
        maximize, objective, source = self._objective(text)
        self._add_constraints()
        roots = [objective, *(c.body for c in self.constraints.values())]
        through_lets = variable_names(roots) if self.definitions else set()
        variables = sorted((self.scope.mentioned | through_lets) - self.columns, key=natural_order)
        self._keep_columns_to_the_fit()
        if not variables:
            raise InputError("the problem has no variables", Span(0, len(text.rstrip())))
        integers = self._domains(variables)
        start, start_sources = self._start(set(variables))
        self._note_joined_names(set(variables))
        return Program(
            variables=tuple(variables),
            maximize=maximize,
            objective=objective,
            constraints=tuple(self.constraints.values()),
            integers=frozenset(integers),
            start=start,
            objective_source=source,
            start_sources=start_sources,
            fit=self.make_fit(tuple(variables)) if self.make_fit else None,
            text=text,
            notes=tuple(self.notes),
            params=tuple(self.params),
        )

    def _reject_unknown_functions(self) -> None:
        """x(y + 1) is a product; floor(y) is not, unless floor also stands alone somewhere."""
        uses = Counter(name.name for name in self.script.names)
        uses.subtract(name.name for name in self.script.called)
        for name in self.script.called:
            wordlike = sum(map(str.isalpha, name.name)) > 1 and name.name != "pi"
            if wordlike and not uses[name.name]:
                raise unknown_function(name)

    def _keep_columns_to_the_fit(self) -> None:
        data = self.script.data
        if data is None:
            return
        header = Span(data.span.start, data.span.start + len("data"))
        if self.make_fit is None:
            raise InputError("these data need a model: add, say, 'fit y = a*x + b'", header)
        for constraint in self.constraints.values():
            if constraint.source and (used := variable_names([constraint.body]) & self.columns):
                message = f"{min(used)} is a column of the data: constrain only the parameters"
                raise InputError(message, constraint.source.statement)

    def _define(self, statement: syntax.Assignment) -> None:
        for _ in self.scope.repeat(statement.ranges):
            for name, node in statement.pairs:
                if name.name in FUNCTIONS:
                    raise InputError(f"{name.name} is a function: choose another name", name.span)
                if name.name in self.columns:
                    raise InputError(f"{name.name} is a column: choose another name", name.span)
                indices = self.scope.indices(name)
                if statement.kind == "let":
                    self._store(name, indices, self.scope.expression(node))
                elif indices or isinstance(node, syntax.Vector):
                    if statement.slider:
                        raise InputError("only a single number can have a slider", statement.span)
                    self._store_numbers(name, indices, node)
                else:
                    self._store(name, (), Constant(self._param(name.name, node, statement.slider)))

    def _store(self, name: syntax.Name, indices: tuple[int, ...], value: Expr) -> None:
        entries = self.scope.definitions.setdefault(name.name, {})
        if indices in entries:
            raise InputError(f"{indexed(name.name, indices)} is defined twice", name.span)
        entries[indices] = value

    def _store_numbers(
        self, name: syntax.Name, indices: tuple[int, ...], node: syntax.Node
    ) -> None:
        if not isinstance(node, syntax.Vector):
            self._store(name, indices, Constant(self.scope.number(node, "a param")))
            return
        lengths = [len(i.items) if isinstance(i, syntax.Vector) else 0 for i in node.items]
        for position, item in enumerate(node.items):
            if lengths[position] != lengths[0]:
                message = (
                    f"this row has {lengths[position]} entries, but the first has {lengths[0]}"
                )
                raise InputError(message, item.span)
            self._store_numbers(name, (*indices, position + 1), item)

    def _param(
        self, name: str, node: syntax.Node, slider: tuple[syntax.Node, syntax.Node] | None
    ) -> Number:
        value = self.scope.number(node, "a param")
        if name in self.settings:
            value = _setting(name, self.settings[name])
        ends = None
        if slider:
            low, high = (self.scope.number(end, "the end of a slider") for end in slider)
            if low >= high:
                message = f"a slider must run upwards, not from {show(low)} to {show(high)}"
                raise InputError(message, Span(slider[0].span.start, slider[1].span.end))
            ends = (low, high)
        self.params.append(Param(name, value, node.span, ends, name in self.script.counting))
        return value

    def _objective(self, text: str) -> tuple[bool, Expr, Source | None]:
        statements = self.script.statements
        found = [s for s in statements if isinstance(s, syntax.Objective | syntax.Fitting)]
        if len(found) > 1:
            raise InputError("this is a second objective: a problem has only one", found[1].span)
        if not found:
            self.notes.append(Note("There is no objective, so any feasible point is optimal."))
            return False, Constant(ZERO), None
        self.scope.used_definition = False
        statement = found[0]
        if isinstance(statement, syntax.Fitting):
            squares, self.make_fit = sum_of_squares(statement, self.script.data, self.scope, text)
            return False, squares, Source(statement.span, statement.model.span, literal=False)
        expression = self.scope.expression(statement.expression)
        source = Source(statement.span, statement.expression.span, not self.scope.used_definition)
        return statement.maximize, expression, source

    def _add_constraints(self) -> None:
        comparisons = [s for s in self.script.statements if isinstance(s, syntax.Comparison)]
        labels = {statement.label.name for statement in comparisons if statement.label}
        for position, statement in enumerate(comparisons, 1):
            stem = statement.label.name if statement.label else f"c{position}"
            while not statement.label and stem in labels:
                stem += "_"
            for indices in self.scope.repeat(statement.ranges):
                self._add_comparison(statement, stem, indices)

    def _add_comparison(
        self, statement: syntax.Comparison, stem: str, indices: tuple[int, ...]
    ) -> None:
        if statement.label and statement.label.indices:
            indices = self.scope.indices(statement.label)
        self.scope.used_definition = bool(statement.ranges)
        sides = [[self.scope.expression(item) for item in side] for side in statement.sides]
        body = Span(statement.sides[0][0].span.start, statement.span.end)
        source = Source(statement.span, body, not self.scope.used_definition)
        links = [
            (left, relation, right)
            for (lefts, rights), relation in zip(pairwise(sides), statement.relations, strict=True)
            for left, right in product(lefts, rights)
        ]
        for part, link in enumerate(links, 1):
            name = indexed(stem if len(links) == 1 else f"{stem}_{part}", indices)
            if name in self.constraints:
                message = f"two constraints are named {name}: rename one"
                raise InputError(message, (statement.label or statement).span)
            try:
                self.constraints[name] = compare(name, *link, source)
            except ValueError as error:
                raise InputError(str(error), statement.span) from None

    def _domains(self, variables: list[str]) -> set[str]:
        integers: set[str] = set()
        families: dict[str, list[str]] = {}
        for variable in variables:
            families.setdefault(variable.partition("[")[0], []).append(variable)
        known = set(variables)
        for statement in self.script.statements:
            if not isinstance(statement, syntax.Domain):
                continue
            for _, name in (
                (i, n) for i in self.scope.repeat(statement.ranges) for n in statement.names
            ):
                whole_family = not name.indices and name.name in families
                members = families[name.name] if whole_family else [self._variable(name, known)]
                if statement.kind != "free":
                    integers.update(members)
                for member in members if statement.kind == "binary" else ():
                    label = f"{member} binary"
                    self.constraints[label] = Constraint(
                        label, Variable(member), ZERO, ONE, is_bound=True, implicit=True
                    )
        return integers

    def _variable(self, name: syntax.Name, variables: set[str]) -> str:
        full = indexed(name.name, self.scope.indices(name))
        if full not in variables:
            message = f"{full} is not a variable of the objective or of a constraint"
            raise InputError(message, name.span)
        return full

    def _start(self, variables: set[str]) -> tuple[dict[str, Number], tuple[Source, ...]]:
        start, sources = {}, []
        for statement in self.starts:
            self.scope.used_definition = bool(statement.ranges)
            for _ in self.scope.repeat(statement.ranges):
                for name, node in statement.pairs:
                    start[self._variable(name, variables)] = self.scope.number(
                        node, "a start value"
                    )
            body = Span(statement.pairs[0][0].span.start, statement.span.end)
            sources.append(Source(statement.span, body, not self.scope.used_definition))
        return start, tuple(sources)

    def _note_joined_names(self, variables: set[str]) -> None:
        known = variables | self.defined | self.columns | {"pi"}
        unseen = set(variables)
        for node in self.script.names:
            name = node.name
            if name not in unseen:
                continue
            unseen.remove(name)
            for cut in range(1, min(len(name), 20)):
                if name[:cut] in known and name[cut:] in known:
                    message = f"{name} is one name. Did you mean {name[:cut]}*{name[cut:]}?"
                    self.notes.append(Note(message, node.span))
                    break


def _setting(name: str, text: str) -> Number:
    try:
        (statement,) = parse_script(f"param value = {text}").statements
        assert isinstance(statement, syntax.Assignment)
        return Scope(set(), e_is_euler=True).number(statement.pairs[0][1], name)
    except ValueError:
        raise InputError(f"{name} must be set to a number, not '{text}'") from None
