import numpy as np
import pytest

import optstudio
from optstudio.display.marks import Point
from optstudio.display.viewport import fit
from optstudio.scenes.scene import Stage, scene_for
from tests.support.networks import MAX_FLOW, MIN_COST, TRANSPORT, random_network


class Staged:
    def __init__(self, text):
        self.scene = scene_for(optstudio.parse(text), {})
        self.stage = Stage(fit(self.scene.frame(np.empty((0, 2))), 800, 400, True))
        marks = self.scene.backdrop(self.stage)
        self.places = {m.key: tuple(m.at) for m in marks if isinstance(m, Point) and m.text}

    def handle(self, *names):
        at = np.mean([self.places[name] for name in names], axis=0)
        return self.scene.handle_at(tuple(at), self.stage)


def pasted(text, top, left, rows):
    block = [row.split("|") for row in rows.split("\n")]
    return scene_for(optstudio.parse(text), {}).sheets()[0].edit(top, left, block)


def test_moving_one_node_moves_no_other():
    before = Staged(MAX_FLOW)
    after = Staged(before.handle("a").drag((0, 0), (1, 1)).text)
    assert np.allclose(after.places.pop("a"), np.add(before.places.pop("a"), 1), atol=0.11)
    assert after.places == before.places


def test_renaming_reaches_the_arcs_and_the_goal():
    handle = Staged(MAX_FLOW).handle("s")
    assert optstudio.solve(handle.edit[1]('"the well"').text).x["the well->a"] == 3
    assert "already" in handle.edit[1]("t").message and handle.edit[1]("").text is None


def test_edits_keep_comments_and_bad_ones_change_nothing():
    entry, commit = Staged(MIN_COST).handle("s", "a").edit
    assert entry == "cost 2 capacity 4"
    assert commit("7").text == MIN_COST.replace("a cost 2 capacity 4", "a cost 7 capacity 4")
    assert commit("capacity -1").text is None and "negative" in commit("capacity -1").message


def test_any_node_can_be_deleted():
    for seed in range(12):
        text = random_network(seed, "shortest path v0 -> v1")
        if seed % 2:
            text = "\n".join(
                line for line in text.split("\n") if " supply 0" not in line or line[6] < "2"
            )
        staged = Staged(text)
        for name in staged.places:
            rest = Staged(staged.handle(name).delete().text).places
            assert rest.keys() == staged.places.keys() - {name}


def test_the_goal_can_be_switched_round():
    text = MIN_COST
    for goal, summary in [("centre", "1-centre"), ("maximum flow", "Maximum"), ("median", "1-med")]:
        text = Staged(text).scene.settings()[0].change(goal).text
        assert optstudio.parse(text).summary.startswith(summary)
    assert text == MIN_COST.replace("minimize cost", "locate 1")


def test_the_arc_sheet_takes_new_rows():
    text = pasted(MAX_FLOW, 4, 0, "b|t|2,5\ns|t|4").text
    assert text.endswith("b -> t capacity 2.5\narc s -> t capacity 4\nmaximize flow s -> t\n")
    nodes = Staged(MIN_COST).scene.sheets()[1]
    assert "node a demand 2 at (3, 2)" in nodes.edit(1, 0, [["-2"]]).text


@pytest.mark.parametrize(
    ("top", "left", "rows", "entries", "supplies", "demands"),
    [
        (0, 1, "1,5", [[8, 1.5, 10], [9, 12, 13]], [20, 35], [10, 25, 15]),
        (0, 3, "1\n2", [[8, 6, 10], [9, 12, 13]], [1, 2], [10, 25, 15]),
        (0, 0, "1|2|5\n3||6\n4|7|", [[1, 2], [3, None]], [5, 6], [4, 7]),
        (0, 0, "|X|Y|supply\nA|1|2|5\ndemand|2|3|5", [[1, 2]], [5], [2, 3]),
        (
            0,
            0,
            "1\n2\n3\n4",
            [[1, 6, 10], [2, 12, 13], [3, 0, 0], [4, 0, 0]],
            [20, 35, 0, 0],
            [10, 25, 15],
        ),
    ],
)
def test_pasting_into_a_transport_table(top, left, rows, entries, supplies, demands):
    text = pasted(TRANSPORT, top, left, rows).text
    problem = optstudio.parse(text)
    assert (problem.entries, problem.supplies, problem.demands) == (entries, supplies, demands)
    assert "# from the north" in text


def test_pasting_a_game_with_names():
    game = optstudio.parse(pasted("game\n1 2 3", 0, 0, "|left|far right\nup|1|-2\ndown|0|3").text)
    assert (game.column_names, game.entries) == (("left", "far right"), [[1, -2], [0, 3]])


@pytest.mark.parametrize("cell", ["1,000", "1 000", "4#", "abc"])
def test_an_unclear_cell_is_refused(cell):
    change = pasted(TRANSPORT, 0, 0, cell)
    assert change.text is None and change.message.startswith("Not changed")


def test_rows_and_columns_come_and_go():
    text = TRANSPORT
    for action in ("Add row", "Add column", "Remove row", "Remove column"):
        text = dict(Staged(text).scene.sheets()[0].actions)[action](0, 1).text
    assert text == "transport\nsupply 35 0\ndemand 10 15 0\ncosts\n   9 13  0\n   0  0  0\n"
