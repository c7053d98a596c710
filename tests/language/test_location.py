import numpy as np
import pytest

import optstudio
from optstudio.language.dialects import dialect_of, parse_text
from optstudio.language.location.writing import site_line
from optstudio.model.errors import InputError
from optstudio.model.program import Program


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        ("site (1, 2)", "1/ℝ²/·/l₂/Σ · 1 site"),
        ("LOCATE 3\nObjective: centre\ndistance l∞\nsite(1,2)", "3/ℝ²/·/l∞/max · 1 site"),
        ("distance lp 3\nsite (0, 0)\ncandidate (1, 1)", "1/D/·/l₃/Σ · 1 site · 1 candidate"),
        ("locate line\ndistance vertical^2\nsite (0, 0)", "1 line/ℝ²/·/dᵥₑᵣ²/Σ · 1 site"),
        ("distance gauge (1, 0) (-1, 0) (0, 1) (0, -1)\nsite (0, 0)", "1/ℝ²/·/γ/Σ · 1 site"),
        (
            "forbid (0, 0), (2, 0),  # runs on\n  (2, 2) (0, 0)\r\nsite (5, 5)\r\n",
            "1/ℝ²/R/l₂/Σ · 1 site · 1 forbidden region",
        ),
    ],
)
def test_the_class_has_five_places(text, summary):
    assert optstudio.parse(text).summary == summary
    assert summary.partition(" · ")[0] in dialect_of(text).typeset(text)


def test_plain_and_unusual_lines_keep_their_order_across_blocks():
    forms = [
        "site ({0}, -1) weight 2",
        "  Site a{0}: ({0}/1; −1) weight = 4/2  # slow",
        "site b ({0},-1e0)weight 2.",
    ]
    text = "\n\n".join(forms[k % 3].format(k) for k in range(700))
    problem = optstudio.parse(text)
    assert (problem.sites.points == np.column_stack([range(700), [-1] * 700])).all()
    assert (problem.weights == 2).all()
    assert [problem.sites.name(k) for k in (0, 1, 698)] == ["A1", "a1", "b"]
    assert {text[start : start + 4].lower() for start in problem.sites.starts} == {"site"}


@pytest.mark.parametrize("name", ["Mill", "New York", 'a "b" \\ #c', "12", "weight", "Köln (Süd)"])
@pytest.mark.parametrize("x", ["1", "1/3"])
def test_a_written_name_reads_back(name, x):
    assert optstudio.parse(site_line(name, x, "2", "3")).sites.name(0) == name


def test_settings_override_the_text():
    problem = parse_text("distance l2\nsite (0, 0)", {"distance": "l1", "objective": "max"})
    assert problem.five_places == "1/ℝ²/·/l₁/max"
    with pytest.raises(InputError, match="setting distance=far"):
        parse_text("site (0, 0)", {"distance": "far"})


def test_variables_named_like_keywords_stay_algebraic():
    assert isinstance(optstudio.parse("distance >= 1\nsite <= 2\nminimize distance"), Program)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("locate 1", (1, 1), "no sites"),
        ("site (0, 0)\nsite (1, 1) weight -2", (2, 20), "negative"),
        ("locate 2\nsite (0, 0)\ncandidate (1, 1)", (1, 1), "2 facilities cannot be chosen from 1"),
        ("site (0, 0)\ncandidate (1, 1)\nforbid (0, 0) (5, 0) (0, 5)", (3, 1), "outside the"),
        ("site (0, 0)\ncandidate (1, 1) weight 2", (2, 18), "only a site"),
        ("site (0, 0)\ndistance gauge (1, 0) (0, 1) (1, 1)", (2, 10), "origin"),
        ("site (0, 0)\ndistance gauge (2, 0) (0.5, 0.5) (0, 2) (-1, -1)", (2, 10), "dent at (0.5"),
        ("site (0, 0)\ndistance gauge (1, 0) (-1, 0)", (2, 10), "three corners"),
        ("site (0, 0)\ndistance lp 0.5", (2, 13), "not convex"),
        ("site (0, 0)\ndistance vertical", (2, 1), "lines only"),
        ("locate line\ndistance l1\nsite (0, 0)", (2, 1), "a line takes"),
        ("site (0, 0)\nforbid (0, 0) (2, 2) (2, 0) (0, 2)", (2, 1), "meets itself at (1, 1)"),
        ("site (0, 0)\nforbid (0, 0) (1, 1) (2, 2)", (2, 1), "no interior"),
        ("locate 1\nlocate 2\nsite (0, 0)", (2, 1), "twice"),
        ("locate 1.5\nsite (0, 0)", (1, 8), "whole number"),
        ("locate 1\nstie (0, 0)", (2, 1), "did you mean 'site'"),
        ("site New York (0, 0)", (1, 10), "needs quotes"),
        ("site 1 2", (1, 6), "in brackets"),
        ("site (0,5, 2)", (1, 10), "decimals take a point"),
        ("site (0, 0) weight 0,5", (1, 21), "decimal point"),
        ("site (1e99, 0)", (1, 7), "1e+50"),
        ("site (1e-999, 0)", (1, 7), "too small"),
        ("site (1/0, 0)", (1, 7), "zero"),
        ("site (nan, 0)", (1, 7), "expected a number"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, place, cause):
    with pytest.raises(InputError) as caught:
        optstudio.parse(text)
    assert cause in caught.value.message and (caught.value.line, caught.value.column) == place


def test_damaged_texts_raise_nothing_but_input_errors():
    whole = 'locate 2\ndistance gauge (2, 0) (0, 1) (-1, -1)\nsite "a b" (1/2, 2e1) weight 3\n'
    whole += "forbid (0, 0) (2, 0) (2, 2)\ncandidate (3, 3)\ncandidate c (4, 3) # x"
    random, refused = np.random.default_rng(0), 0
    for _ in range(600):
        at, gap = random.integers(7, len(whole)), random.integers(3)
        try:
            optstudio.parse(
                whole[:at] + random.choice([*'(),"\\#-/.e0 \n\t\r\x0c−٣', ""]) + whole[at + gap :]
            )
        except InputError as error:
            refused += error.line is not None
    assert 300 < refused < 600
