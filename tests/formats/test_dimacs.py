import contextlib
import random

import pytest

import optstudio
from optstudio.formats.document import Document

MIN = "c two ways\np min 3 3\nn 1 4\nn 3 -4\na 1 2 1 3 1\na 2 3 0 9 1\na 1 3 0 -1 5\n"
MAX = "p max 3 3\nn 1 s\nn 3 t\na 1 2 4\na 1 2 1\na 2 3 7\n"
GR = "p sp 3 3\na 1 2 4\na 2 3 1.5\na 3 1 2\n"


@pytest.mark.parametrize(
    ("name", "text", "settings", "value"),
    [
        ("a.min", MIN, {}, 11),
        ("a.max", MAX, {}, 5),
        ("a.max", MAX, {"source": 2}, 7),
        ("a.gr", GR, {}, 5.5),
        ("a.gr", GR, {"source": 3, "target": 2}, 6),
    ],
)
def test_files_are_solved(tmp_path, name, text, settings, value):
    (tmp_path / name).write_text(text.replace(" ", "\t"), encoding="utf-16", newline="\r\n")
    assert optstudio.solve(optstudio.load(tmp_path / name, **settings)).objective == value


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("", (1, None), "no problem line"),
        ("a 1 2 3", (1, 1), "must come first"),
        ("p sp 99999999999 0", (1, 6), "number of nodes"),
        (GR.replace("2 3 1.5", "2 4 1"), (3, 5), "from 1 to 3"),
        (GR.replace("1.5", "1,5"), (3, 7), "comma"),
        (GR.removesuffix("a 3 1 2\n"), (1, None), "announces 3 arcs"),
        (MAX.replace("n 3 t\n", ""), (1, None), "target is missing"),
        (MIN.replace("1 3 1", "4 3 1"), (5, 9), "below the lower bound"),
        (MIN.replace("0 9 1", "9 1"), (6, 9), "LOWER CAPACITY COST"),
    ],
)
def test_errors_name_their_place(text, place, words):
    with pytest.raises(optstudio.InputError, match=words) as caught:
        Document(text, "dimacs").problem()
    assert (caught.value.line, caught.value.column) == place


def test_a_setting_must_name_a_node():
    with pytest.raises(optstudio.InputError, match="target is no node"):
        Document(GR, "dimacs", {"target": "Rome"}).problem()


def test_damaged_files_are_solved_or_refused():
    chance, solved = random.Random(2), 0
    for _ in range(1000):
        text = chance.choice([MIN, MAX, GR])
        at = chance.randrange(len(text))
        piece = chance.choice([*"-/. \n09an²İ\x1c", "", "inf", "1e400"])
        text = text[:at] + piece + text[at + chance.randrange(3) :]
        with contextlib.suppress(optstudio.InputError):
            assert optstudio.solve(Document(text, "dimacs").problem()).status != "failed", text
            solved += 1
    assert solved > 50
