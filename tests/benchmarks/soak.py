"""2,000 random actions on the real window: python -m tests.benchmarks.soak [SEED [COUNT]]."""

import ctypes
import os
import sys
import tempfile
import threading
import traceback

from PySide6.QtTest import QTest

from optstudio.formats.gallery import examples, first_example
from optstudio.gui.app import open_window
from optstudio.gui.state.jobs import running_jobs
from tests.benchmarks.window import resident
from tests.support.soak import Soak


class HeapUse(ctypes.Structure):
    """glibc's mallinfo2."""

    _fields_ = [
        ("_sizes", ctypes.c_size_t * 4),
        ("mapped", ctypes.c_size_t),
        ("_small", ctypes.c_size_t * 2),
        ("allocated", ctypes.c_size_t),
        ("_free", ctypes.c_size_t * 2),
    ]


def memory_at_rest(window):
    """The resident size includes freed memory that the allocator keeps; the others do not."""
    window.files.show(first_example().session)
    QTest.qWait(500)
    size, measure = resident(), ctypes.CDLL(None).mallinfo2
    measure.restype = HeapUse
    heap = measure()
    return (
        f"{size / 1e6:.0f} MB resident, {(heap.allocated + heap.mapped) / 1e6:.0f} MB of heap in "
        f"use, {sys.getallocatedblocks():,} Python blocks"
    )


def main(seed=1, count=2000):
    window = open_window()
    soak, crashes = Soak(window, seed), []

    def note_crash(*error):
        crashes.append(("".join(traceback.format_exception(*error)[-5:]), window.workspace.setup))

    sys.excepthook = note_crash
    for example in examples():  # loads every library, so that later growth would be a leak
        window.files.show(example.session)
        QTest.qWait(20)
    for done in range(1, count + 1):
        soak.act()
        if done % (count // 5) == 0:
            print(f"{done} actions: {memory_at_rest(window)}", flush=True)
    threads = running_jobs() + sum(thread.name == "engine" for thread in threading.enumerate())
    window.close()
    faults = dict(crashes + soak.faults)
    for fault, setup in faults.items():
        print(fault, setup, sep="\n", end="\n\n")
    print(f"{len(faults)} faults, {threads} threads left")
    return bool(faults or threads)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["OPTSTUDIO_HOME"]:
        sys.exit(main(*map(int, sys.argv[1:])))
