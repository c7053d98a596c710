import pytest

from optstudio.algorithms.method import all_methods
from optstudio.formats.gallery import examples
from optstudio.formats.manual import manual_folder, methods_reference
from tests.support.runs import run


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.title)
def test_every_example_ends_as_it_says(example):
    setup = example.session.setup
    result, _ = run(setup.document.problem(), setup.method, **setup.options)
    assert result.status == example.status
    if example.objective is not None:
        assert result.objective == pytest.approx(example.objective, rel=1e-4, abs=1e-5)


def test_every_method_has_an_example():
    shown = {example.session.setup.method for example in examples()}
    assert {method.id for method in all_methods()} <= shown
    assert len({example.title for example in examples()}) == len(examples()) >= 40


def test_the_reference_page_is_up_to_date():
    assert (manual_folder() / "methods.md").read_text(encoding="utf-8") == methods_reference()
