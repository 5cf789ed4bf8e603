"""exactnc beside the floating-point baseline, as Markdown tables: `speed.py [PART...]`, by default every part."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import facet_backends
import sweep_scaling

from exactnc import catalogue

HERE = Path(__file__).parent
HEADLINE = ["peres24", "cabello18", "qubit100", "qubit200", "qutrit12"]
SCENARIOS = ["example3-rational", *HEADLINE, "qutrit15", "qutrit20", "qutrit25", "qubit1000", "two-qubit-stabilizer"]
STAGES = ["reading", "fragment", "facets", "program", "certificate", "checking"]
TIME_CAP = {"exactnc": 900, "baseline": 120}


def file_of(name, folder):
    """One of ours, or else the catalogue's scenario written out, so that both sides read the same file."""
    file = HERE / "scenarios" / f"{name}.json"
    if not file.exists():
        file = Path(folder, f"{name}.json")
        file.write_text(json.dumps(catalogue.document(name)))
    return file


def measure(side, name):
    """The measurement, or why there is none."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, HERE / "measure.py", side, file_of(name, folder), file_of("yu-oh13", folder)]
            done = subprocess.run(command, capture_output=True, text=True, timeout=TIME_CAP[side])
    except subprocess.TimeoutExpired:
        return f"over {TIME_CAP[side]} s"
    if done.returncode == 0:
        measured = json.loads(done.stdout.splitlines()[-1])
        return "no answer" if measured["r"] is None else measured
    if "MemoryError" in done.stderr or "bad_alloc" in done.stderr:
        return "over 8 GiB"
    return f"failed: {(done.stderr.splitlines() or [done.returncode])[-1]}"


def row(*cells):
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def header(*titles):
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def totals(measured):
    return [measured, ""] if isinstance(measured, str) else [measured["seconds"], measured["bytes"] >> 20]


def side_by_side(name):
    """Both measurements, and how many times faster exactnc is."""
    ours, theirs = measure("exactnc", name), measure("baseline", name)
    if isinstance(ours, str):
        sys.exit(f"exactnc on {name}: {ours}")
    if isinstance(theirs, str):
        return ours, theirs, ""
    if abs(ours["r"] - theirs["r"]) > 1e-6:
        return ours, f"wrong: r = {theirs['r']:.6f}", ""
    return ours, theirs, theirs["seconds"] / ours["seconds"]


def scenarios():
    header("scenario", *STAGES, "total s", "MiB", "baseline facets", "program", "total s", "MiB", "times faster")
    ratios = {}
    for name in SCENARIOS:
        ours, theirs, ratios[name] = side_by_side(name)
        their_stages = ["", ""] if isinstance(theirs, str) else [theirs["stages"][s] for s in ("facets", "program")]
        row(name, *(ours["stages"][s] for s in STAGES), *totals(ours), *their_stages, *totals(theirs), ratios[name])
    if all(ratios[name] for name in HEADLINE):
        mean = statistics.geometric_mean(ratios[name] for name in HEADLINE)
        print(f"\nGeometric mean over {', '.join(HEADLINE)}: {mean:.3g} times faster.")


def growth():
    header("qubit states, and as many measurements", "total s", "MiB", "baseline s", "MiB", "times faster")
    for count in (50, 100, 200, 500, 1000, 2000):
        ours, theirs, ratio = side_by_side(f"random(dimension=2, states={count}, effects={count}, seed=1)")
        row(count, *totals(ours), *totals(theirs), ratio)


def startup():
    commands = {
        "exactnc solve example3-rational": [Path(sys.executable).with_name("exactnc"), "solve", "example3-rational"],
        'python -c "import scipy.optimize"': [sys.executable, "-c", "import scipy.optimize"],
    }
    seconds = {label: [] for label in commands}
    for _ in range(21):
        for label, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, capture_output=True, check=True)
            seconds[label].append(time.perf_counter() - start)
    header("whole process", "s")
    for label, runs in seconds.items():
        row(f"`{label}`", statistics.median(runs))


def facets():
    header("scenario", "size", "facets", *facet_backends.BACKENDS)
    for cells in facet_backends.rows():
        row(*cells)


def sweeps():
    print()
    sweep_scaling.main()


PARTS = {part.__name__: part for part in (scenarios, growth, startup, facets, sweeps)}

if __name__ == "__main__":
    parts, sys.argv[1:] = sys.argv[1:] or list(PARTS), []
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"no part is called {min(unknown)}; choose among {', '.join(PARTS)}")
    for name in parts:
        PARTS[name]()
