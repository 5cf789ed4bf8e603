"""Times one side on one scenario, in a process of its own: `measure.py exactnc|baseline FILE-OR-NAME` prints JSON."""

import json
import resource
import sys
import time
from collections import Counter

import numpy as np

import exactnc
from exactnc import progress

MEMORY_CAP = 8 << 30
RUNS, SECONDS = 51, 5  # repeats stop at whichever comes first


def exactnc_run(name):
    """From the file to the checked certificate."""

    def run():
        marks = [("reading", time.perf_counter())]

        def mark(step):
            if step.stage != marks[-1][0]:
                marks.append((step.stage, time.perf_counter()))

        with progress.listening(mark):
            result = exactnc.solve(exactnc.load(name))
        stages = Counter()
        for (stage, start), (_, end) in zip(marks, [*marks[1:], (None, time.perf_counter())], strict=True):
            stages[stage] += end - start
        return {"r": result.r_float, "stages": stages, "facets": result.facets}

    return run


def baseline_run(name):
    """From arrays of floats to r. Reading the file is not held against it."""
    import baseline

    system = exactnc.load(name)._system
    arrays = [np.array(part, dtype=float) for part in (system.states, system.effects, system.unit, system.noise.mixed)]

    def run():
        r, stages = baseline.robustness(*arrays)
        return {"r": r, "stages": stages}

    return run


def main(side, name):
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    prepare = {"exactnc": exactnc_run, "baseline": baseline_run}[side]
    for other in ("example4", "yu-oh13"):  # the late imports, on scenarios that are not measured
        prepare(other)()
    run, runs, start = prepare(name), [], time.perf_counter()
    while len(runs) < RUNS and time.perf_counter() - start < SECONDS:
        runs.append(run())
        runs[-1]["seconds"] = sum(runs[-1]["stages"].values())
    median = sorted(runs, key=lambda measured: measured["seconds"])[len(runs) // 2]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps(median | {"bytes": peak}))


if __name__ == "__main__":
    main(*sys.argv[1:])
