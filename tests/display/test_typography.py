import pytest

from optstudio.display.typography import with_minus_signs


@pytest.mark.parametrize(
    "text", ["-3", "at (-1, -2.5)", "x = -1/3", "1.5e-08", "-∞", "-x1 ≤ 0", "a - b", "- 1/3 x2"]
)
def test_a_minus_is_set_as_one(text):
    assert with_minus_signs(text) == text.replace("-", "−")


@pytest.mark.parametrize(
    "text", ["Nelder-Mead", "a->b", "a -> b", "site-1", "5-median", "--set", "f(x)-based", "-"]
)
def test_a_hyphen_stays(text):
    assert with_minus_signs(text) == text
