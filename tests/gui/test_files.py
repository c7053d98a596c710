import gzip
import json

import pytest
from PySide6.QtWidgets import QMessageBox

from optstudio.formats.session import VERSION
from tests.support.linear import PRODUCTION


def chain_model(size):
    """min Σ x with x[i] + x[i+1] ≥ 2 around an even ring, so the optimum is `size`."""
    rows = "".join(f" G r{i}\n" for i in range(size))
    columns = "".join(f" x{i} cost 1 r{i} 1\n x{i} r{(i + 1) % size} 1\n" for i in range(size))
    rhs = "".join(f" b r{i} 2\n" for i in range(size))
    return f"NAME ring\nROWS\n N cost\n{rows}COLUMNS\n{columns}RHS\n{rhs}ENDATA\n"


def complaint(app):
    app.qtbot.waitUntil(lambda: app.window.findChild(QMessageBox) is not None)
    return app.window.findChild(QMessageBox).text()


def test_a_large_model_waits_for_run(app, tmp_path):
    path = tmp_path / "ring.mps.gz"
    path.write_bytes(gzip.compress(chain_model(6000).encode()))
    app.window.files.open_path(path)
    app.qtbot.waitUntil(lambda: app.window.files.path == path, timeout=30_000)
    assert app.window.result.headline.text() == "Ready"
    app.choose("highs")
    assert app.do("run").objective == pytest.approx(6000)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.optstudio", '{"format": "optstudio-session", "vers', "damaged"),
        (
            "a.optstudio",
            json.dumps({"format": "optstudio-session", "version": VERSION + 1}),
            "update",
        ),
        ("a.mps", "ROWS\n N cost\nCOLUMNS\n x nowhere 1\nENDATA", "a.mps:4:4"),
    ],
)
def test_a_bad_file_leaves_the_open_work_alone(app, tmp_path, name, content, words):
    app.load(PRODUCTION)
    (tmp_path / name).write_text(content)
    app.window.files.open_path(tmp_path / name)
    assert words in complaint(app)
    assert app.text == PRODUCTION and app.workspace.result.objective == 490


def test_closing_asks_only_about_unsaved_work(app, monkeypatch):
    asked = []
    cancel = QMessageBox.StandardButton.Cancel
    monkeypatch.setattr(QMessageBox, "question", lambda *given: asked.append(given) or cancel)
    assert app.window.files.may_discard() and not asked
    app.type("min x^2")
    assert not app.window.close() and len(asked) == 1
    assert app.window.isVisible() and app.window.isWindowModified()
