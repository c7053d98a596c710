PARABOLA = (
    "min (x1 - 3)^2 + (x2 - 2)^2\n a: x1^2 - x2 <= 3\n b: x2 <= 1\n x1 >= 0\n start x1 = 1, x2 = -1"
)


def test_dragging_the_probe_to_a_corner_shows_why_it_is_not_optimal(app):
    assert app.load(PARABOLA).status == "optimal"
    app.workspace.set_view(analysis="kkt")
    pane = app.window.below.open("analysis")
    app.qtbot.waitUntil(lambda: "global minimum" in pane.detail.text.text())
    app.drag((2, 1), (0.04, 0.96))
    assert app.workspace.view["probe"] == [0, 1]
    app.qtbot.waitUntil(lambda: "negative multiplier of x1 ≥ 0" in pane.detail.text.text())


def test_only_the_feasible_part_of_an_equation_is_drawn_as_the_region(app):
    app.load("min x\n x^2 + y^2 = 4\n y >= 0\n start x = 3, y = -3")
    app.qtbot.waitUntil(lambda: app.shows("region", (2**0.5, 2**0.5)))
    assert not app.shows("region", (-(2**0.5), -(2**0.5)))
