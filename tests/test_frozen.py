from dataclasses import FrozenInstanceError, replace

import pytest

import optstudio
from optstudio.frozen import frozen


@frozen(slots=True)
class Corner:
    x: int
    y: int = 0


@frozen(eq=False)
class Label:
    text: str


def test_values_compare_and_hash_by_their_fields_unless_told_not_to():
    assert {Corner(1), Corner(1, 0), replace(Corner(1), y=2)} == {Corner(1, 0), Corner(1, 2)}
    assert len({Label("a"), Label("a")}) == 2
    assert repr(Corner(1)) == "Corner(x=1, y=0)"


def test_what_the_public_api_hands_out_cannot_be_changed():
    problem = optstudio.parse("max x\nx <= 1")
    step, method = next(optstudio.steps(problem)), optstudio.methods()[0]
    for owner, name in (
        (problem, "text"),
        (optstudio.solve(problem), "seconds"),
        (step, "_step"),
        (method, "id"),
    ):
        with pytest.raises(FrozenInstanceError):
            setattr(owner, name, None)
