"""Whatever happens to a file, reading it gives a problem or an InputError."""

import gzip
import random
import re

import pytest

from optstudio import InputError, load
from optstudio.formats import files
from optstudio.formats.session import session_bytes
from tests.formats import test_lp, test_mps, test_session, test_tables

SAMPLES = {
    "model.mps": test_mps.MODEL.replace("ENDATA", "QUADOBJ\n chair chair -2\nENDATA").encode(),
    "model.mps.gz": gzip.compress(test_mps.MODEL.encode()),
    "model.lp": test_lp.MODEL.replace("+ 10", "+ [ x^2 - 2 x * y ] / 2").encode(),
    "sites.csv": test_tables.GERMAN.encode(),
    "costs.tsv": b"\tA\tB\tsupply\nP\t8\t6\t20\nQ\t9\t12\t35\ndemand\t10\t25\n",
    "payoffs.csv": b"game,a,b\nr,1,-2\ns,3,4\n",
    "sites.xlsx": test_tables.SPELLINGS["xlsx"],
    "work.optstudio": session_bytes(test_session.SESSION),
    "flow.min": b"c x\np min 3 2\nn 1 4\nn 3 -4\na 1 2 0 5 1\na 2 3 1 5 2\n",
    "flow.max": b"p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 4\n",
    "roads.gr": b"p sp 3 2\na 1 2 5\na 2 3 4\n",
    "sites.opt": b"locate 2\ndistance gauge (2, 0) (0, 1) (-1, 0) (0, -1)\nsite A (1, 2) weight 3\n"
    b"site (4, 0)\nsite (1, 5)\ncandidate (3, 3)\ncandidate (0, 1)\n",
    "net.opt": b"network\nnode s supply 4 at (0, 0)\nnode t demand 4\narc s -> t capacity 5\n",
    "transport.opt": b"transport\nsupply 20 30\ndemand 10 25\ncosts\n 8 6\n 9 12\n",
    "fit.opt": b"fit y = a*exp(b*x)\ndata x y\n 0 1\n 1 2.5\n 2 7\nstart a = 1\n",
}
WORDS = [
    b"",
    b"-1",
    b"0",
    b"1e999",
    b"1e300",
    b"nan",
    b"inf",
    b"-inf",
    b"9" * 400,
    b"null",
    b"[]",
    b'"',
    b"\n",
    b"\xff",
    b"1/0",
]


def damaged(data, chance):
    at = chance.randrange(len(data))
    lines, words = data.split(b"\n"), list(re.finditer(rb"[\w.]+", data))
    line, word = chance.randrange(len(lines)), chance.choice(words or [re.match(b"", data)])
    return chance.choice(
        [
            data[:at],
            data[:at] + bytes([chance.randrange(256)]) + data[at + 1 :],
            data[:at] + data[at + chance.randrange(1, 9) :],
            b"\n".join(lines[:line] + lines[line + 1 :]),
            b"\n".join([*lines[:line], chance.choice(lines), *lines[line:]]),
            *[data[: word.start()] + chance.choice(WORDS) + data[word.end() :]] * 3,
        ]
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_an_error_message_and_no_other_exception(tmp_path, name):
    path, chance, refused = tmp_path / name, random.Random(name), 0
    for _ in range(100 if name.endswith("xlsx") else 400):
        data = damaged(SAMPLES[name], chance)
        path.write_bytes(damaged(data, chance) if data and chance.random() < 0.4 else data)
        try:
            assert load(path).summary
        except InputError as error:
            assert re.match(rf"{re.escape(str(path))}:\d+:\d+: \S", str(error))
            refused += 1
    assert refused > 20


@pytest.mark.parametrize("name", [name for name in SAMPLES if not name.endswith(("gz", "xlsx"))])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_text_format_reads_in_every_encoding(tmp_path, name, encoding):
    (tmp_path / name).write_bytes(SAMPLES[name])
    other = tmp_path / f"OTHER-{name.upper()}"
    other.write_bytes(SAMPLES[name].decode().replace("\n", "\r\n").encode(encoding))
    assert load(other).variables == load(tmp_path / name).variables


def test_the_size_limit_counts_after_unpacking(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 10**6)
    (tmp_path / "bomb.mps.gz").write_bytes(gzip.compress(b" " * 10**7))
    with pytest.raises(InputError, match="more than 1 MB"):
        load(tmp_path / "bomb.mps.gz")
