import json
import os
import subprocess
import sys

import pytest

import optstudio
from optstudio.cli import main
from tests.support.linear import PRODUCTION, klee_minty


@pytest.fixture
def files(tmp_path):
    texts = {
        "good": PRODUCTION,
        "cube": klee_minty(3),
        "bad": "min x +",
        "empty": "min x\n1 <= x <= 0",
    }
    for name, text in texts.items():
        (tmp_path / f"{name}.opt").write_text(text)
    return {name: str(tmp_path / f"{name}.opt") for name in [*texts, "missing"]}


def test_json_has_the_documented_keys(files, capsys):
    assert main(["solve", files["good"], "--json", "--steps"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["status"], record["objective"], record["exact"]) == ("optimal", 490, "490")
    assert (record["method"], record["iterations"], record["duals"]["a"]) == ("simplex", 3, 2)
    assert record["steps"][0]["x"] == {"x1": 0, "x2": 0}
    assert record["steps"][0]["table"]["pivot"] == [3, 1]


def test_it_goes_on_after_bad_input_and_exits_with_the_highest_status(files, capsys):
    assert main(["solve", files["bad"], files["missing"], files["empty"], "--json"]) == 2
    out, error = capsys.readouterr()
    assert [json.loads(line)["status"] for line in out.splitlines()] == [
        "error",
        "error",
        "infeasible",
    ]
    assert error.startswith(f"{files['bad']}:1:7: ")
    assert main(["solve", files["empty"]]) == 0
    assert main(["solve", files["good"], "--method", "simplex", "--set", "max_iterations=1"]) == 1


def test_set_takes_params_and_options(files, capsys):
    main(["solve", files["cube"], "--set", "n=5", "--set", "rule=dantzig", "--json"])
    assert json.loads(capsys.readouterr().out)["iterations"] == 31
    assert main(["solve", files["cube"], "--set", "m=5"]) == 2


def test_methods_lists_those_that_apply(files, capsys):
    main(["methods", files["cube"], "--json"])
    listed = {method["id"]: method for method in json.loads(capsys.readouterr().out)}
    assert listed["simplex"]["options"][0]["name"] == "rule" and "graphical" not in listed


def test_solve_and_methods_import_no_qt(files):
    script = (
        "import sys; from optstudio.cli import main; main(['methods']); "
        f"main(['solve', {files['good']!r}]); sys.exit('PySide6' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_export_needs_no_display(files, tmp_path):
    from PySide6.QtGui import QImage

    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-m", "optstudio", "export", files["good"], "-o", tmp_path / "a.png"]
    subprocess.run(command, env=bare, check=True)
    image = QImage(str(tmp_path / "a.png"))
    inside = image.pixelColor(image.width() // 3, image.height() // 2 + 20)
    assert inside.blue() - inside.red() > 20


def test_the_python_api(files):
    problem = optstudio.load(files["cube"], n=2)
    assert optstudio.solve(problem, "simplex", rule="bland").x == {"x[1]": 0, "x[2]": 100}
    assert [step.objective for step in optstudio.steps(problem)] == [0, 10, 90, 100]
    assert "graphical" in [method.id for method in optstudio.methods(problem)]
    with pytest.raises(optstudio.InputError, match="no param 'm'"):
        optstudio.load(files["cube"], m=2)
