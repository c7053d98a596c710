from tests.support.soak import Soak


def test_random_use_breaks_nothing(app):
    """pytest-qt fails this on any exception in a slot, and the fixture on any thread left over."""
    soak = Soak(app.window, seed=1)
    for _ in range(150):
        soak.act()
    assert not soak.faults
    assert app.text == app.workspace.document.text
