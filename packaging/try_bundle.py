"""Solve every example with a bundle, and write every export, since pruning can break any one."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

from optstudio.formats.gallery import examples
from optstudio.formats.session import save_session

program = str(Path(sys.argv[1]).resolve())
with tempfile.TemporaryDirectory() as folder:
    files = [Path(folder, f"{number}.optstudio") for number in range(len(examples()))]
    for file, example in zip(files, examples(), strict=True):
        save_session(file, example.session)
    book = openpyxl.Workbook()
    for row in (["x", "y"], [0, 0], [3, 4]):
        book.active.append(row)
    book.save(workbook := Path(folder, "sites.xlsx"))
    solved = subprocess.run([program, "solve", "--json", *files, workbook], stdout=subprocess.PIPE)
    statuses = [example.status for example in examples()] + ["optimal"]
    for line, status in zip(solved.stdout.splitlines(), statuses, strict=True):
        result = json.loads(line)
        assert result["status"] == status and "internal error" not in result["message"], result
    for extension in ("png", "svg", "pdf", "gif", "html"):
        subprocess.run([program, "export", workbook, "-o", f"{folder}/out.{extension}"], check=True)
print(f"The bundle solves all {len(files)} examples, and exports.")
