import io

import openpyxl
import pytest

from optstudio import InputError, solve
from optstudio.formats.document import read_document
from optstudio.formats.tables.conversion import import_table

CLEAN = "name,x,y,weight\nMühle,1.5,2.25,3\nSüd,1204.5,-3,1\nC,7,8.125,2\n"
SITES = [
    "site Mühle (1.5, 2.25) weight 3",
    "site Süd (1204.5, -3) weight 1",
    "site C (7, 8.125) weight 2",
]
GERMAN = (
    "Ort;X-Koordinate;Y-Koordinate;Gewicht (t)\nMühle;1,5;2,25;3\nSüd;1.204,5;-3;1\nC;7;8,125;2\n"
)


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


CELLS = [
    ["Depots"],
    [],
    [None, "Name", "X", "Y", "Weight"],
    [None, "Mühle", 1.5, 2.25, 3],
    [None, "Süd", 1204.5, -3, 1],
    [None, "C", 7, 8.125, 2],
]
SPELLINGS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "german": GERMAN.encode("cp1252"),
    "declared separator": f"sep=;\n{GERMAN}".encode(),
    "upper case": CLEAN.replace("name,x,y,weight", "NAME, X, Y, WEIGHT").encode(),
    "title": f"Depots, 2026,,\n,,,\n{CLEAN}".encode(),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n").encode(),
    "totals": f"{CLEAN}Total,,,6\n".encode(),
    "thousands": CLEAN.replace("1204.5", '"1,204.5"').encode(),
    "other order": "weight,y,x,name\n3,2.25,1.5,Mühle\n1,−3,1204.5,Süd\n2,8.125,7,C".encode(),
    "xlsx": workbook(("Notes", [["Read me"]]), ("Sites", CELLS)),
}


def statements(text):
    return [line.strip() for line in text.split("\n") if line.strip() and line[0] != "#"]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(spelling):
    assert statements(import_table(SPELLINGS[spelling], {}))[3:] == SITES


@pytest.mark.parametrize(
    ("table", "words", "settings", "first"),
    [
        ("x;y\n1.234;2\n3;4", "1.234 or 1234", {"decimal": "comma"}, "site (1234, 2)"),
        ("1,2\n3,4", "--set kind=", {"kind": "sites"}, "site (1, 2)"),
        ("x,y,height\n1,2,9\n3,4,9", "is 'height' the weight", {"weight": "none"}, "site (1, 2)"),
        ("x,y,w,weight\n1,2,8,9", "could each be weight", {"weight": "4"}, "site (1, 2) weight 9"),
    ],
)
def test_an_ambiguous_table_names_the_cause_and_takes_the_answer(table, words, settings, first):
    with pytest.raises(InputError, match=words):
        import_table(table.encode(), {})
    assert statements(import_table(table.encode(), settings))[3] == first


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (b"name,x,y\nA,n/a,2\nB,1,2", "2:2: x: 'n/a' is not a number"),
        (b"name,x,y\nA,1,2\nB,1,5,2,5", "3:4: this row has more cells"),
        (b"x;y\n1,5;2\n2.5;3", "3:1: x: '2.5' does not fit"),
        (b"x,y,weight\n1,2,-1", "cannot be negative"),
        (b'x,y\n1,2\n"3,4', "3:1: .* quotation marks"),
        ("x,y,name\n1,2,Müllerstraße".encode() + b"\xff", "2:1: the byte 0xff"),
        (workbook(("a", CELLS), ("b", CELLS)), "sheets a and b"),
        (b"PK\3\4 cut off", "damaged"),
    ],
    ids=range(8),
)
def test_faults_name_the_place(table, words):
    with pytest.raises(InputError, match=words):
        import_table(table, {})


@pytest.mark.parametrize(
    ("table", "settings", "objective"),
    [
        (";Köln;Ulm;Jena;Angebot\nWerk 1;8;6;10;20\nWerk 2;9;12;13;35\nBedarf;10;25;15;", {}, 465),
        ("Assignment\n,a,b\nAnn,4,1\nBo,2,5", {}, 3),
        ("Assignment of profits\n,a,b\nAnn,4,1\nBo,2,5", {}, 9),
        ("-1\t-4\n-3\t-2", {"kind": "game"}, -2.5),
        ("t (s),v\n0,1\n1,3\n2,4", {"model": "v = a*t + b"}, 1 / 6),
    ],
)
def test_costs_payoffs_and_data(tmp_path, table, settings, objective):
    (tmp_path / "table.txt").write_text(table, encoding="utf-8")
    problem = read_document(tmp_path / "table.txt", settings).problem()
    assert solve(problem).objective == pytest.approx(objective)
