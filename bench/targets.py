"""Targets for time, memory and scaling."""

import json
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import Harness, Row, rate, sampling_seconds, target, timed_row

ONE_THREAD = ("--device", "cpu", "--threads", 1)
MPIRUN = ("mpirun", "--allow-run-as-root", "--mca", "btl", "self,vader", "-n")


def speed_up(harness: Harness, options: Sequence[object], before: Sequence[str] = ()) -> float:
    """The median of five pairs of runs, since other work on the machine comes and goes."""
    line = ("lattice20-links-1e-3", "turnip", "--device", "cpu", "--replications", 100_000)
    return statistics.median(
        sampling_seconds(harness.estimate(*line, "--threads", 1))
        / sampling_seconds(harness.estimate(*line, *options, before=before))
        for _ in range(5)
    )


def scaling(harness: Harness) -> Iterator[Row]:
    """Threads, ranks, memory, and the methods with targets of their own."""
    yield target("two threads over one", speed_up(harness, ("--threads", 2)), "at least", 1.8)
    if shutil.which("mpirun"):
        gain = speed_up(harness, ("--threads", 1), (*MPIRUN, "2"))
        yield target("two ranks over one", gain, "at least", 1.8)
    for count in (1000, 10_000):
        run = harness.estimate("lattice40-shocks-1e-5", "turnip", "--replications", count)
        yield target(
            f"turnip, lattice40, {count} replications: MB", run["megabytes"], "at most", 100
        )
    for case, limit in (("lattice40-shocks-1e-5", 0.02), ("complete100-shocks-0.5", 0.4)):
        run = harness.estimate(case, "gs", *ONE_THREAD, "--time-limit", 12)
        yield target(f"gs, {case}: WNRV", run["wnrv"], "at most", limit)
        yield target(f"gs, {case}: MB", run["megabytes"], "at most", 300)
    run = harness.estimate("lattice20-links-1e-3", "is-mincut", "--replications", "1e6")
    yield target("is-mincut, lattice20: MB", run["megabytes"], "at most", 100)
    model = harness.generate("dodeca-1e-4", "dodecahedron", "--link-q", "1e-4")
    line = ("estimate", model, "--threads", 1, "--time-limit", 1, "--method")
    skipping = rate(harness.run(*line, "crude-skip", "--device", "cpu"))
    plain = rate(harness.run(*line, "crude", "--device", "reference"))
    yield target("crude-skip over the reference crude", skipping / plain, "at least", 100)


def auto(harness: Harness) -> Iterator[Row]:
    """Default options, timed as a whole process."""
    for case in harness.cases:
        run = harness.estimate(case, "auto")
        limit = 0.2 if case.startswith("lattice40") else 1 if case.startswith("complete") else 2
        yield {"case": case, **timed_row(run, limit, run["errors_off"])}


def graphillion_seconds(side: int) -> object:
    script = Path(__file__).with_name("graphillion_grid.py")
    try:
        line = [sys.executable, str(script), str(side)]
        done = subprocess.run(line, capture_output=True, text=True, timeout=30)
    except subprocess.TimeoutExpired:
        return "over 30"
    return float(done.stdout.split()[0]) if done.returncode == 0 else "failed or not installed"


def grids(harness: Harness) -> Iterator[Row]:
    """Corner to corner: exact at q = 0.1 beside Graphillion, and large grids at q = 1e-4."""
    for side, limit in ((8, 2), (10, 2), (12, 2), (14, 60), (100, 3), (316, 3)):
        is_small = side <= 14
        q = "0.1" if is_small else "1e-4"
        model = harness.generate("grid", f"grid:{side}x{side}", "--link-q", q)
        peer = graphillion_seconds(side) if side <= 12 else "not tried"
        for method in ("exact", "auto") if side <= 12 else ("exact",) if is_small else ("auto",):
            run = harness.run("estimate", model, "--method", method)
            yield {
                "grid": f"{side} x {side}",
                "method": method if method == run["method"] else f"auto: {run['method']}",
                "unreliability": run["unreliability"],
                "error": run["relative_error"],
                "trusted": run["trusted"],
                "seconds": run["wall"],
                "MB": run["megabytes"],
                "Graphillion seconds": peer,
                "met": run["trusted"] and (run["wall"] <= limit or (is_small and method == "auto")),
            }


def markov(harness: Harness) -> Iterator[Row]:
    """`auto` on the test systems, and on 200 classes as one module and as 200 in series."""
    paths = sorted((Path(__file__).parent.parent / "tests/data/markov").glob("*.json"))
    classes = [
        {"name": f"c{i}", "count": 4, "failure_rate": 1e-4 * (1 + i / 20), "repair_rate": 1 + i % 3}
        for i in range(200)
    ]
    names = [each["name"] for each in classes]
    pooled = {"at_least": 792, "of": names}
    series = {"all": [{"at_least": 2, "of": [name]} for name in names]}
    for name, up_when in (("200-pooled", pooled), ("200-in-series", series)):
        paths.append(harness.folder / f"{name}.json")
        paths[-1].write_text(json.dumps({"classes": classes, "up_when": up_when}))
    for path in paths:
        run = harness.run("markov", path)
        limit = 20 if path.stem.startswith("200") else 2
        right = run["trusted"] and run["relative_error"] <= 0.01
        yield {
            "system": path.stem,
            "method": run["method"],
            "probability": run["probability"],
            "seconds": run["wall"],
            "limit": limit,
            "MB": run["megabytes"],
            "met": right and run["wall"] <= limit and run["megabytes"] < 500,
        }
