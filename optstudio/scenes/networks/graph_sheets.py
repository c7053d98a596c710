"""A network's arcs and nodes as sheets."""

from collections.abc import Sequence
from functools import partial

from optstudio.display.detail import Cell, Table
from optstudio.display.network import LazyRows, capacity_cell
from optstudio.language.networks.writing import (
    link_line,
    node_numbers,
    write_name,
    write_number,
    write_place,
)
from optstudio.model.errors import Span
from optstudio.model.networks.problems import MaxFlow, MinCostFlow, NetworkLocation, OnNetwork
from optstudio.scenes.networks.cells import cell_entry
from optstudio.scenes.networks.graph_edits import GraphEdits, checked, with_number
from optstudio.scenes.scene import Change, Sheet

READ_ONLY = "To edit this network here, open it as .opt text from the Analysis tab."
Block = Sequence[Sequence[str]]


def graph_sheets(problem: OnNetwork, edits: GraphEdits) -> list[Sheet]:
    network = problem.network
    numbers = ["cost"] * (not isinstance(problem, MaxFlow))
    numbers += ["capacity", "lower"] * isinstance(problem, MinCostFlow | MaxFlow)

    def arc_cells(a: int) -> list[Cell]:
        arc = network.arcs[a]
        values = {"cost": arc.cost, "capacity": capacity_cell(arc.capacity), "lower": arc.lower}
        return [network.nodes[arc.tail], network.nodes[arc.head], *map(values.get, numbers)]

    def delete(row: int, column: int) -> Change:
        if row < 0:
            return Change(message="Choose an arc in the table first.")
        return edits.delete_arc(network.stated_arcs[row])

    stated = network.stated_arcs
    keys = [network.arc_names[a] for a in stated] if network.edges else network.arc_names
    arcs = Table("Arcs", ["from", "to", *numbers], LazyRows(stated, arc_cells), row_keys=keys)
    actions = [("Delete arc", delete)] if problem.text else []
    sheets = [Sheet(arcs, partial(_edit_arcs, problem, edits, arcs.columns), actions)]
    if isinstance(problem, MinCostFlow | NetworkLocation):
        word = "supply" if isinstance(problem, MinCostFlow) else "weight"

        def node_cells(node: int) -> list[Cell]:
            return [network.supplies[node] if word == "supply" else network.weights.get(node, 1)]

        rows = LazyRows(range(len(network.nodes)), node_cells)
        nodes = Table("Nodes", [word], rows, network.nodes, row_keys=network.nodes)
        sheets.append(Sheet(nodes, partial(_edit_nodes, problem, edits, word)))
    return sheets


def _edit_arcs(
    problem: OnNetwork, edits: GraphEdits, columns: Sequence[str], top: int, left: int, block: Block
) -> Change:
    """Rows past the last become new arcs."""
    if not problem.text:
        return Change(message=READ_ONLY)
    network, stated = problem.network, problem.network.stated_arcs
    changes: list[tuple[Span, str]] = []
    added = []
    for row, texts in enumerate(block, top):
        cells, is_edge = {"from": "", "to": ""}, bool(network.edges)
        if row < len(stated):
            arc, is_edge = network.arcs[stated[row]], stated[row] in network.edges
            cells = {"from": network.nodes[arc.tail], "to": network.nodes[arc.head]}
            cells["cost"] = write_number(arc.cost) if arc.cost else ""
            cells["capacity"] = "" if arc.capacity is None else write_number(arc.capacity)
            cells["lower"] = write_number(arc.lower) if arc.lower else ""
        cells |= zip(columns[left:], map(str.strip, texts), strict=False)
        tail, head = cells.pop("from"), cells.pop("to")
        numbers = [f"{word} {cell_entry(text)}" for word, text in cells.items() if text]
        line = link_line(tail, head, numbers, is_edge)
        if row < len(stated):
            changes.append((network.arc_spans[stated[row]], line))
        else:
            added.append(line)
    return checked(edits.rewritten({}, changes, new_arcs=added))


def _edit_nodes(
    problem: OnNetwork, edits: GraphEdits, word: str, top: int, left: int, block: Block
) -> Change:
    if not problem.text:
        return Change(message=READ_ONLY)
    network, lines = problem.network, {}
    for node, texts in zip(range(top, len(network.nodes)), block, strict=False):
        supply = 0 if word == "supply" else network.supplies[node]
        numbers = node_numbers(supply, network.weights.get(node))
        entry = cell_entry(texts[0])
        is_demand = word == "supply" and entry.startswith("-")
        numbers = with_number(numbers, "demand" if is_demand else word, entry[is_demand:])
        place = [write_place(network.places[node])] if node in network.places else []
        lines[node] = " ".join(["node", write_name(network.nodes[node]), *numbers, *place])
    return checked(edits.rewritten(lines))
