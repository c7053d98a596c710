"""A session's view settings come from a file, so they may be anything."""

import random
from dataclasses import replace

from optstudio.formats.gallery import examples
from optstudio.gui.widgets.panel import PANES
from tests.support.app import pixels

KEYS = (
    *(
        "box",
        "step",
        "about",
        "measure",
        "progress",
        "logarithmic",
        "analysis",
        "selected",
        "probe",
    ),
    *(
        "camera",
        "camera box",
        "picture tab",
        "across",
        "up",
        "level",
        "data",
        "against",
        "residual",
    ),
    *(
        "data.map",
        "data.map extent",
        "ball scale",
        "log height",
        "lattice",
        "decimals",
        "dictionary",
    ),
)
VALUES = [
    None,
    True,
    -1,
    10**18,
    1e100,
    "x",
    "",
    [],
    [1],
    [0, 0, 0, 0],
    ["a", "b"],
    [1e100, 1e100],
    {"a": 1},
]


def test_any_value_of_any_setting_is_survived(app):
    chance = random.Random(1)
    topics = {example.topic: example for example in examples()}.values()
    for example in [*topics, examples()[0]] * 3:
        view = {key: chance.choice(VALUES) for key in KEYS}
        view["below tab"] = chance.choice([pane.id for pane in PANES])
        setup = example.session.setup
        quick = replace(setup, options={**setup.options, "max_iterations": 3})
        app.window.files.show(replace(example.session, setup=quick, view=view))
        app.settle()
        assert app.text == setup.document.text and pixels(app.window).std() > 0
