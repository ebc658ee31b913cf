"""Runs the command on generated cases, and measures the whole process."""

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Row = dict[str, Any]
DATA = Path(__file__).resolve().parent / "data"


def read_rows(name: str) -> list[dict[str, str]]:
    with open(DATA / name) as table:
        return list(csv.DictReader(table))


def public_data(path: str) -> Path | None:
    """A file in the folder that RARENET_DATA names, which has `networks/` and `flow/`."""
    folder = Path(os.environ.get("RARENET_DATA", "/nonexistent")).resolve()
    found = (folder.parent if folder.name == "networks" else folder) / path
    if not found.exists():
        print(f"Left out, since RARENET_DATA does not hold it: {path}", file=sys.stderr)
    return found if found.exists() else None


class Harness:
    def __init__(self, build: Path, all_cases: bool) -> None:
        self.build = build
        self.all_cases = all_cases
        self.folder = build / "bench"
        self.folder.mkdir(exist_ok=True)
        self.cases = {row["case"]: row for row in read_rows("cases.csv")}
        self.devices = [each for each in self.run("devices")["devices"] if each["available"]]
        self.methods = {}
        for method in self.run("methods")["methods"]:
            if method["models"] != "markov":
                self.methods[method["name"]] = method["devices"]

    def has(self, device: str) -> bool:
        return any(each["device"] == device for each in self.devices)

    def run(self, *arguments: object, before: Sequence[str] = ()) -> Row:
        """The command's JSON with `wall` and `megabytes` added, or `refused` with its message."""
        usage = self.folder / "usage.txt"
        line = [*before, str(self.build / "rarenet"), *map(str, arguments), "--json", "--quiet"]
        start = time.perf_counter()
        done = subprocess.run(["time", "-f%M", "-o", usage, *line], capture_output=True, text=True)
        wall = time.perf_counter() - start
        if done.returncode == 2:
            return {"refused": done.stderr.strip()}
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(line)}: {done.stderr}")
        return {**json.loads(done.stdout), "wall": wall, "megabytes": int(usage.read_text()) / 1024}

    def generate(self, name: str, family: str, *options: str) -> Path:
        path = self.folder / f"{name}.json"
        with open(path, "w") as model:
            line = [str(self.build / "rarenet"), "generate", family, *options]
            subprocess.run(line, stdout=model, check=True)
        return path

    def model(self, case: str) -> Path:
        row = self.cases[case]
        options = ["--perfect-terminals"] if row["perfect_terminals"] else []
        for key in ("terminals", "link_q", "node_q"):
            if row[key]:
                options += ["--" + key.replace("_", "-"), row[key].replace(" ", ",")]
        return self.generate(case, row["family"], *options)

    def estimate(self, case: str, method: str, *options: object, before: Sequence[str] = ()) -> Row:
        """Adds `errors_off`: the distance from the exact value, in standard errors."""
        result = self.run("estimate", self.model(case), "--method", method, *options, before=before)
        result["exact"] = float(self.cases[case]["unreliability"])
        value, error = result.get("unreliability"), result.get("relative_error")
        result["errors_off"] = None
        if value and error is not None:
            result["errors_off"] = (1 - result["exact"] / value) / max(error, 1e-9)
        return result


def sampling_seconds(result: Row) -> float:
    return float(result["seconds"] - result["pilot_seconds"])


def rate(result: Row) -> float:
    return float(result["replications"] / sampling_seconds(result))


def timed_row(run: Row, limit: float, errors_off: float | None, error: float = 0.01) -> Row:
    """A run that must reach this error, trusted, in time and in 500 MB."""
    is_right = run["trusted"] and run["relative_error"] <= error and abs(errors_off or 0) < 4
    return {
        "method": run["method"],
        "seconds": run["wall"],
        "limit": limit,
        "MB": run["megabytes"],
        "errors off": errors_off,
        "met": is_right and run["wall"] <= limit and run["megabytes"] < 500,
    }


def target(name: str, measured: float, relation: str, limit: float) -> Row:
    met = measured <= limit if relation == "at most" else measured >= limit
    return {"target": name, "measured": measured, "limit": f"{relation} {limit:g}", "met": met}
