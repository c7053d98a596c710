import pytest

import optstudio
from optstudio.analysis.inquiry import Inquiry, analyses_for
from optstudio.formats.document import Document
from optstudio.model.networks.decomposition import decompose
from tests.support.networks import MAX_FLOW, MIN_COST, TRANSPORT, random_network

ROADS = "network\nnode a weight 3\nedge a - b cost 2\nedge b - c cost 3\nedge c - d cost 1\n"


def ask(problem, id, **inquiry):
    found = next(each for each in analyses_for(problem) if each.id == id)
    return found.run(problem, Inquiry(**inquiry))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (MIN_COST, 14),
        (MAX_FLOW.replace(" a ", ' "Köln 1" ') + "arc t -> t\narc s -> b capacity 0", 5),
        (TRANSPORT, 465),
        ("game\n-1 -4\n-3 -2", -2.5),
        (ROADS + "locate 2", 3),
        (ROADS + "locate 1\nobjective max", 6),
    ],
)
def test_the_opened_program_has_the_same_value(text, value):
    derived = ask(optstudio.parse(text), "as-lp").derived
    assert derived
    for each in derived:
        assert optstudio.solve(each.text).objective == pytest.approx(value)


def test_an_imported_network_opens_as_text():
    problem = Document("p sp 3 1\na 1 3 4", "dimacs").problem()
    text = ask(problem, "as-lp").derived[0].text
    assert text == "network\nnode 2\narc 1 -> 3 cost 4\nshortest path 1 -> 3\n"


def test_paths_and_cycles_add_up_to_the_flow():
    cycles = 0
    for seed in range(60):
        result = optstudio.solve(random_network(seed, "minimize cost"))
        if result.status == "optimal":
            network, flow = result.problem.network, result.verdict.x.tolist()
            strands = decompose(network, flow)
            totals = [sum(s.amount for s in strands if a in s.arcs) for a in range(len(flow))]
            assert totals == flow and len(strands) <= len(flow) + len(network.nodes)
            cycles += sum(strand.is_cycle for strand in strands)
    assert cycles


def test_the_chosen_path_is_marked():
    result = optstudio.solve(MIN_COST)
    detail = ask(result.problem, "decomposition", result=result, selected="path 2")
    assert list(detail.tables[0].rows) == [["s → a → b → t", 2, 4, 8], ["s → b → t", 2, 3, 6]]
    assert [mark.arc for mark in detail.marks] == [1, 4]


@pytest.mark.parametrize("text", [MIN_COST, MAX_FLOW, TRANSPORT])
def test_the_matrix_is_totally_unimodular(text):
    assert "is totally unimodular" in ask(optstudio.parse(text), "network-unimodularity").text
