"""Questions about networks, transport tables and games."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from optstudio.analysis.inquiry import Inquiry, analysis
from optstudio.analysis.linear.listing import listing
from optstudio.analysis.unimodularity import unimodularity_detail
from optstudio.display.detail import Cell, Derived, Detail, Table
from optstudio.display.network import LazyRows, arc_marks
from optstudio.language.networks.writing import write_network
from optstudio.language.writing import write_constraint, write_expression
from optstudio.model.limits import checkpoint
from optstudio.model.matrices import exact_data
from optstudio.model.networks.decomposition import Strand, decompose
from optstudio.model.networks.problems import FlowProblem, MaxFlow, NetworkLocation
from optstudio.model.networks.programs import as_program, has_program, player_program
from optstudio.model.networks.tables import Game, Transport
from optstudio.model.numbers import plural
from optstudio.model.problem import Problem
from optstudio.model.program import Program

_MOST_VARIABLES_AS_TEXT = 12_000
_MOST_ENTRIES_TESTED = 100_000
_MOST_ROWS_LISTED = 200


def _text_of(program: Program) -> str:
    sense = "maximize" if program.maximize else "minimize"
    lines = [f"{sense} {write_expression(program.objective)}", "subject to"]
    for constraint in program.constraints:
        checkpoint()
        label = "" if constraint.is_bound else f"{constraint.name}: "
        lines.append(f"  {label}{write_constraint(constraint)}")
    integers = [name for name in program.variables if name in program.integers]
    return "\n".join(lines + [f"integer {', '.join(integers)}"] * bool(integers)) + "\n"


def _meaning(problem: Problem) -> str:
    if isinstance(problem, Game):
        return (
            "Each player's LP asks for the mix with the best guarantee, with a row for each reply "
            "of the other. The two are dual to each other, which proves the minimax theorem."
        )
    if isinstance(problem, Transport):
        return (
            "Each cell is a variable. Each supply and each demand is a row; u and v are its duals."
        )
    if isinstance(problem, NetworkLocation):
        return (
            "A 0-1 variable opens each node, and x[i,j] sends client i to node j, which must be "
            "open. This is an integer program."
        )
    duals = "mark a minimum cut" if isinstance(problem, MaxFlow) else "are the potentials"
    return (
        "Each arc is a variable. Each node is a row, which says that what leaves it, less what "
        f"enters it, is its supply. The rows' duals {duals}."
    )


@analysis(
    "as-lp",
    "As a linear program",
    help="The same problem in variables and rows, to be opened and solved by any LP method.",
    applies=has_program,
    order=10,
)
def as_linear_program(problem: Problem, inquiry: Inquiry) -> Detail:
    derived = []
    if isinstance(problem, FlowProblem) and not problem.text:
        derived.append(Derived("Open as .opt text", write_network(problem)))
    size = len(problem.variables) ** (2 if isinstance(problem, NetworkLocation) else 1)
    if size > _MOST_VARIABLES_AS_TEXT or not size:
        why = (
            "It is too large to open as text: export it as .mps or .lp."
            if size
            else "It has no arcs yet."
        )
        return Detail(f"{_meaning(problem)} {why}", derived=derived)
    program = as_program(problem)
    programs = {"Open as an integer program" if program.integers else "Open as an LP": program}
    if isinstance(problem, Game):
        programs = {
            "Open the row player's LP": program,
            "Open the column player's LP": player_program(problem, for_columns=True),
        }
    derived += [Derived(title, _text_of(each)) for title, each in programs.items()]
    lines = derived[-len(programs)].text.splitlines()[:_MOST_ROWS_LISTED]
    table = listing("", [line for line in lines if line != "subject to"])
    return Detail(_meaning(problem), tables=[table], derived=derived)


@analysis(
    "decomposition",
    "Paths and cycles",
    help="The flow as a sum of flows along single paths and around single cycles.",
    applies=lambda problem: isinstance(problem, FlowProblem),
    order=20,
)
def paths_and_cycles(problem: FlowProblem, inquiry: Inquiry) -> Detail:
    result, network = inquiry.result, problem.network
    if result is None or result.verdict.x is None or result.status == "failed":
        return Detail("Once a run has found a flow, it is split into paths and cycles here.")
    strands = decompose(network, result.verdict.x.tolist())
    if not strands:
        return Detail("No arc carries any flow.")
    has_costs, cycles = not isinstance(problem, MaxFlow), sum(s.is_cycle for s in strands)

    def cells(strand: Strand) -> list[Cell]:
        cost = sum(network.arcs[a].cost for a in strand.arcs)
        costs: Sequence[Cell] = [cost, cost * strand.amount] if has_costs else []
        return [network.route_along(strand.arcs), strand.amount, *costs]

    keys = [f"{'cycle' if s.is_cycle else 'path'} {k}" for k, s in enumerate(strands, 1)]
    chosen = keys.index(inquiry.selected) if inquiry.selected in keys else 0
    columns = ["route", "amount", *["cost a unit", "cost"] * has_costs]
    table = Table("", columns, LazyRows(strands, cells), keys, {(chosen, 0): "path"}, row_keys=keys)
    return Detail(
        f"The flow is the sum of {plural(len(strands) - cycles, 'path')} and "
        f"{plural(cycles, 'cycle')}. Each one taken off empties an arc or uses up a supply or a "
        "demand. Choose a row to see it in the picture.",
        arc_marks(network, strands[chosen].arcs, "path"),
        [table],
    )


@analysis(
    "network-unimodularity",
    "Total unimodularity",
    help="Why whole supplies and capacities give a whole optimal flow.",
    applies=lambda problem: isinstance(problem, FlowProblem | Transport),
    order=30,
)
def unimodularity(problem: FlowProblem | Transport, inquiry: Inquiry) -> Detail:
    if not 0 < len(problem.variables) * len(problem.network.nodes) <= _MOST_ENTRIES_TESTED:
        return Detail(
            "This matrix is not shown. Like that of every network, it has at most two entries a "
            "column, one for each end of an arc, and is totally unimodular."
        )
    program = as_program(problem)
    data = exact_data(program)
    sides: Any = np.concatenate([data.row_lower, data.row_upper, data.lower, data.upper])
    is_whole = all(isinstance(side, float) or side.denominator == 1 for side in sides)
    names = [row.name for row in program.rows]
    return unimodularity_detail(data.matrix, names, program.variables, is_whole)
