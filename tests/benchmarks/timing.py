"""CPU times that can be compared on a busy machine."""

import gc
import time
from timeit import timeit

import numpy as np


def cpu_times(*works, least_rounds=2):
    """The best time of each. They take turns, so that a busy machine slows them alike."""
    gc.collect()
    rounds, began = [], time.process_time()
    while len(rounds) < least_rounds or (time.process_time() - began < 0.4 and len(rounds) < 30):
        rounds.append(
            [timeit(work, "gc.enable()", time.process_time, 1, {"gc": gc}) for work in works]
        )
    return np.min(rounds, axis=0)


def tenfold_times(small, large, rounds):
    """Ten small runs against one large: a short run alone would slip between a machine's stalls."""
    ten_small, one_large = cpu_times(
        lambda: [small() for _ in range(10)], large, least_rounds=rounds
    )
    return ten_small / 10, one_large
