import os
from pathlib import Path

import pytest

from optstudio.formats.document import Document
from optstudio.formats.session import Session, Setup, open_session, save_session

SESSION = Session(
    Setup(Document("max x # größer\nx <= 1"), "simplex", {"rule": "bland"}),
    (Setup(Document("max x # größer\nx <= 1"), "highs"), Setup(Document("min x\nx >= 2"))),
    {"box": [0, 1, 0, 1], "step": 0},
)


def test_all_of_a_session_comes_back(tmp_path):
    save_session(tmp_path / "a.optstudio", SESSION)
    assert open_session(tmp_path / "a.optstudio") == SESSION


def test_version_1_still_opens():
    assert open_session(Path(__file__).parents[1] / "fixtures" / "version-1.optstudio") == SESSION


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = tmp_path / "a.optstudio"
    save_session(path, SESSION)

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save_session(path, Session(Setup(Document("other"))))
    assert open_session(path) == SESSION and list(tmp_path.iterdir()) == [path]
