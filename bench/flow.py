"""Capacities and one-way links: `auto` on known cases, and the samplers beside their peers."""

import csv
import json
import math
import shlex
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row, public_data, rate, timed_row

ONE_THREAD = ("--device", "cpu", "--threads", 1)


def graded(harness: Harness, family: str, top: int, ratio: float, epsilon: float) -> Path:
    """Botev, L'Ecuyer and Tuffin's levels: capacity k has epsilon * ratio^(top - 1 - k)."""
    path = harness.generate("graded", family, "--link-q", "0")
    model = json.loads(path.read_text())
    states = [{"capacity": k, "probability": epsilon * ratio ** (top - 1 - k)} for k in range(top)]
    for edge in model["edges"]:
        edge.update(capacity=top, states=states)
    path.write_text(json.dumps(model))
    return path


def flow_peers(harness: Harness) -> Iterator[Row]:
    """One thread. The Java's WNRV is from a 2 GHz Xeon; NetGraph is timed here, beside `crude`."""

    def row(case: str, measure: str, ours: float, peers: float, least: float | None) -> Row:
        speed_up = peers / ours
        met = None if least is None else speed_up >= least
        figures = {"ours": ours, "peer's": peers, "speed-up": speed_up, "target": least}
        return {"case": case, "measure": measure, **figures, "met": met}

    for name, family, top, ratio, demand, java in (
        ("graded-dodeca-1e-4", "dodecahedron", 4, 0.7, 5, 4.7e-2),
        ("graded-grid4-1e-4", "grid:4x4", 8, 0.6, 10, 5.0e-3),
    ):
        line = ("estimate", graded(harness, family, top, ratio, 1e-4), "--demand", demand)
        options = ("--method", "pmc", *ONE_THREAD, "--replications", "1e6")
        wnrv = statistics.median(harness.run(*line, *options, "--seed", s)["wnrv"] for s in "123")
        yield row(name, "pmc: WNRV", wnrv, java, 10)
    model = harness.generate("netgraph", "fed-grid:10x10", "--link-q", "0.02")
    question = ("--link-capacity", 1, "--demand", 9, "--method", "crude")
    ours = harness.run("estimate", model, *question, *ONE_THREAD, "--replications", "1e6")
    script = Path(__file__).with_name("netgraph_flow.py")
    trials = 5000
    seconds, share = map(
        float, subprocess.check_output([sys.executable, script, model, "9", str(trials)]).split()
    )
    if abs(share - ours["unreliability"]) > 4 * math.sqrt(ours["unreliability"] / trials):
        raise SystemExit(f"NetGraph finds {share}, and crude {ours['unreliability']}")
    case = "fed grid, 10 x 10, demand 9"
    yield row(case, "crude: microseconds a trial", 1e6 / rate(ours), 1e6 * seconds / trials, None)


def flow(harness: Harness) -> Iterator[Row]:
    """Default options on each row of flow/expected.csv. `gs` stands in for an unknown value."""
    table = public_data("flow/expected.csv")
    for known in csv.DictReader(table.read_text().splitlines()) if table else ():
        assert table is not None
        line = ("estimate", table.parent / known["file"], *shlex.split(known["arguments"]))
        run = harness.run(*line)
        truth, tolerance = known["unreliability"], known["tolerance"]
        if not truth:
            other = harness.run(*line, "--method", "gs", "--rel-error", 0.03, "--time-limit", 120)
            truth, tolerance = other["unreliability"], other["relative_error"]
        error = math.hypot(run["relative_error"], float(tolerance))
        off = (run["unreliability"] / float(truth) - 1) / error
        case = f"{Path(known['file']).stem} {known['arguments']}"
        yield {"case": case, **timed_row(run, 10 if run["links"] > 500 else 2, off)}
