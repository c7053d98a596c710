import csv
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest
from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QFileDialog

from optstudio import load, solve
from optstudio.formats.document import Document
from optstudio.formats.gallery import examples
from optstudio.formats.report.latex_text import latex_text
from optstudio.formats.session import Session, Setup
from tests.support.linear import PRODUCTION
from tests.support.networks import MIN_COST

NAMES = ["=1+1", "<b>x</b>", "\\input{/x}%", "$_&#^~ü中"]
HOSTILE = "OBJSENSE\n MAX\nROWS\n N z\n L <i>\nCOLUMNS\n{}RHS\n b <i> 4\nENDATA\n".format(
    "".join(f" {name} z {k} <i> 1\n" for k, name in enumerate(NAMES, 1))
)
needs_tools = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and pdftotext",
)


@pytest.fixture
def export(app, tmp_path, monkeypatch):
    def through_the_menu(what):
        path = tmp_path / f"out{what.split()[-1]}"
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        app.do(f"export {what}")
        return path

    return through_the_menu


def show_hostile_names(app):
    app.window.files.show(Session(Setup(Document(HOSTILE, "mps"), "simplex")))
    assert app.settle().objective == 16


def text_of(pdf):
    return subprocess.run(
        ["pdftotext", pdf, "-"], capture_output=True, text=True, check=True
    ).stdout


def compiled(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", path.name]
    done = subprocess.run(
        command, cwd=path.parent, capture_output=True, text=True, errors="replace"
    )
    assert done.returncode == 0, done.stdout[-1500:]
    return text_of(path.with_suffix(".pdf"))


def test_the_picture_as_png_and_svg(export):
    raster = np.array(
        Image.open(export("picture .png")).convert("RGB").resize((200, 140)), dtype=int
    )
    image = QImage(800, 560, QImage.Format.Format_RGBX8888)
    with QPainter(image) as painter:
        QSvgRenderer(str(export("picture .svg"))).render(painter)
    drawn = Image.frombytes("RGBX", (800, 560), bytes(image.constBits())).convert("RGB")
    assert (raster[..., 2] - raster[..., 0] > 20).mean() > 0.1
    assert np.abs(np.array(drawn.resize((200, 140))) - raster).mean() < 3


def test_the_run_as_gif_and_csv(app, export):
    app.load(PRODUCTION)
    app.do("first")
    with Image.open(export("run .gif")) as animation:
        assert animation.n_frames == 4
    rows = list(csv.reader(export("run .csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["iteration", "objective", "x1", "x2"] and rows[-1] == [
        "3",
        "490",
        "130",
        "20",
    ]
    assert app.workspace.cursor.position == 0


@pytest.mark.parametrize("extension", [".opt", ".mps", ".lp", ".optstudio"])
def test_the_problem(export, extension):
    assert solve(load(export(f"problem {extension}"))).objective == 490


@needs_tools
def test_the_worked_solution_holds_every_step_and_the_proof(export):
    for text in (text_of(export("worked solution .pdf")), compiled(export("worked solution .tex"))):
        words = " ".join(text.split())
        assert all(part in words for part in ("Step 0", "Step 3", "x2 enters", "Proof", "490"))
        assert words.count("Tableau") == 4


@needs_tools
def test_latex_compiles_for_every_topic_and_any_name(app, export):
    for example in {example.topic: example for example in examples()}.values():
        setup = example.session.setup
        app.load(setup.document.text, setup.method, **{**setup.options, "max_iterations": 2})
        assert "Step 0" in compiled(export("worked solution .tex")), example.title
    show_hostile_names(app)
    assert "\\input{/x}%" in compiled(export("worked solution .tex"))


def test_latex_has_a_form_for_the_symbols_in_sentences():
    assert "U+" not in latex_text("∇f ≤ ‖x̄‖² − λᵀAⱼ ÷ μ ∈ ℝ x⁺ s′")


def test_names_stay_text(app, export):
    show_hostile_names(app)
    parser, words = HTMLParser(), []
    parser.handle_data = words.append
    parser.feed(export("worked solution .html").read_text("utf-8"))
    assert all(name in "".join(words) for name in NAMES)
    assert (
        export("run .csv").read_text("utf-8-sig").startswith("iteration,objective,'=1+1,'<b>x</b>")
    )
    app.do("copy cells")
    assert QApplication.clipboard().text().startswith("\t'=1+1\t")


def test_a_tableau_is_copied_as_latex_or_for_a_spreadsheet(app):
    app.do("previous")
    app.do("copy latex")
    assert r"\fbox{$\frac{1}{3}$}" in QApplication.clipboard().text()
    app.do("copy cells")
    assert "0.3333333333333333" in QApplication.clipboard().text().split()


def test_each_step_on_a_network_has_its_picture(app, export):
    app.load(MIN_COST, "network-simplex")
    sections = export("worked solution .html").read_text(encoding="utf-8").split("<section>")
    steps = [section for section in sections if "<h3>Step" in section]
    assert len(steps) > 2 and all("<img" in step for step in steps)
