"""Planning: proofs on small problems, and 200 candidates beside the greedy choice."""

import csv
import json
import random
import shlex
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness import Harness, Row, public_data

CANDIDATES = 200


def candidates_for(harness: Harness, model: Path, q: float) -> Path:
    """Links between nodes a few hops apart, and hardened parts, with more around the terminals."""
    graph = json.loads(model.read_text())
    around: dict[str, list[str]] = {node["id"]: [] for node in graph["nodes"]}
    for edge in graph["edges"]:
        around[edge["source"]].append(edge["target"])
        around[edge["target"]].append(edge["source"])
    chance = random.Random(1)
    can_fail = {node["id"] for node in graph["nodes"] if node.get("q")}

    def walk(node: str, hops: int) -> str:
        return node if hops == 0 else walk(chance.choice(around[node]), hops - 1)

    rows: dict[str, dict[str, object]] = {}
    while len(rows) < CANDIDATES:
        start = walk(chance.choice(graph["graph"]["terminals"]), chance.randrange(8))
        end, kind = walk(start, chance.randrange(2, 12)), chance.random()
        if kind < 0.6 and end != start:
            rows[f"{start} to {end}"] = {"source": start, "target": end, "q": q}
        elif kind < 0.75 and start in can_fail:
            rows[f"protect {start}"] = {"node": start, "q": q / 100}
        else:
            link = chance.choice([e["id"] for e in graph["edges"] if start in e.values()])
            rows[f"bury {link}"] = {"link": link, "q": q / 10}
    path = harness.folder / "candidates.csv"
    with open(path, "w") as table:
        writer = csv.DictWriter(table, ["name", "cost", "q", "source", "target", "link", "node"])
        writer.writeheader()
        for name, row in rows.items():
            cost = chance.randrange(20, 60) if "source" in row else chance.randrange(5, 25)
            writer.writerow({"name": name, "cost": cost, **row})
    return path


def plan_row(name: str, run: Row, limit: float, is_right: bool) -> Row:
    greedy = run["greedy"]["unreliability"]
    no_worse = run["unreliability"] <= greedy * (1 + 3 * run["relative_error"] + 1e-9)
    is_cheap = run["wall"] <= limit and run["megabytes"] < 1024
    return {
        "problem": name,
        "before": run["unreliability_before"],
        "greedy": greedy,
        "after": run["unreliability"],
        "proven": "yes" if run["optimal"] else "no",
        "seconds": run["wall"],
        "limit": limit,
        "MB": run["megabytes"],
        "plans a second, by cuts": run["plans_compared"] / run["wall"],
        "plans with a run of their own": run["plans_priced"],
        "met": run["trusted"] and is_right and no_worse and is_cheap,
    }


def plans(harness: Harness) -> Iterator[Row]:
    """Default options, timed as a whole process."""
    table = public_data("plans/expected.csv")
    for known in csv.DictReader(table.read_text().splitlines()) if table else ():
        assert table is not None
        words = shlex.split(known["arguments"])
        line = [table.parent / word if word.endswith(".csv") else word for word in words]
        run = harness.run("plan", table.parent / known["file"], *line)
        is_right = run["optimal"] and abs(run["unreliability"] / float(known["after"]) - 1) < 1e-7
        yield plan_row(f"{Path(known['file']).stem}, budget {words[-1]}", run, 10, is_right)
    large = [("lattice20-shocks-1e-5", harness.model("lattice20-shocks-1e-5"), 1e-5, (150, 500))]
    if cogentco := public_data("networks/topology-zoo/Cogentco.gml"):
        # A plan that buys nothing turns the file into a model file.
        model, nothing = harness.folder / "cogentco.json", "name,cost,q,source,target\nx,1,1,0,1\n"
        options = ["--terminals", "all", "--link-q", "1e-3", "--budget", "0", "--candidates", "-"]
        command = [str(harness.build / "rarenet"), "plan", str(cogentco), *options]
        command += ["--write-model", str(model)]
        subprocess.run(command, input=nothing.encode(), capture_output=True, check=True)
        large.append(("Cogentco, all terminals", model, 1e-3, (400, 1500)))
    for name, path, q, budgets in large:
        candidates = candidates_for(harness, path, q)
        for budget in budgets:
            run = harness.run("plan", path, "--candidates", candidates, "--budget", budget)
            yield plan_row(f"{name}, budget {budget}", run, 60, True)
