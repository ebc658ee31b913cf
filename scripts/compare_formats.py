"""Compares what rarenet reads with each format's own library, on the networks that it ships.

python3 -m venv build/peers && build/peers/bin/pip install pandapower pypsa wntr six andes
build/peers/bin/python scripts/compare_formats.py build/rarenet

The counts of nodes and links must agree. So must the total load, the total supply and each link's
capacity, unless a warning names the reason that the library's own data gives for the difference.
"""

import json
import logging
import math
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from format_peers import PEERS, Capacity, Case


def run(*arguments: object) -> dict[str, Any]:
    line = [sys.argv[1], *map(str, arguments), "--json", "--link-q", "0.1"]
    done = subprocess.run(line, capture_output=True, text=True)
    if done.returncode != 0:
        raise ValueError(done.stderr.strip())
    return dict(json.loads(done.stdout))


def model_of(case: Case, folder: Path) -> tuple[dict[str, Any], list[str]]:
    """The network as a question of capacity sees it: a plan that can afford nothing writes it."""
    question = [*case.options, "--demand", "100%", "--link-capacity", "inf"]
    info = run("info", case.path, *question)
    # A network with no load or no supply still needs two ends.
    everyone = run("info", case.path, *case.options, "--terminals", "all")["terminals"]
    ends = [] if info["terminals"] else ["--terminals", everyone[-1]]
    ends += [] if info["sources"] else ["--sources", everyone[0]]
    offers, model = folder / "offers.csv", folder / "model.json"
    offers.write_text(f"name,cost,node,q\nnone,1,{everyone[0]},0\n")
    plan = ["--candidates", offers, "--budget", 0, "--time-limit", 0.2, "--write-model", model]
    run("plan", case.path, *question, "--demand", "1e-6", *ends, *plan)
    return json.loads(model.read_text()), info["warnings"] + info["notes"]


def is_close(ours: float, theirs: float) -> bool:
    return math.isclose(ours, theirs, rel_tol=1e-6, abs_tol=1e-9)


def in_order(links: Iterable[Capacity]) -> list[tuple[str, str, float]]:
    return sorted((min(str(a), str(b)), max(str(a), str(b)), float(most)) for a, b, most in links)


def differences(case: Case, model: dict[str, Any]) -> dict[str, str]:
    found = {}
    for what, theirs in (("nodes", case.nodes), ("edges", len(case.capacities))):
        if len(model[what]) != theirs:
            found[what] = f"{len(model[what])} against {theirs}"
    for what, total in (("load", case.load), ("mean_load", case.mean), ("supply", case.supply)):
        nodes = model["nodes"]
        ours = sum(float(node.get(what, node.get(what.removeprefix("mean_"), 0))) for node in nodes)
        if total is not None and not is_close(ours, total):
            found[what] = f"{ours:.7g} against {total:.7g}"
    links = in_order((each["source"], each["target"], each["capacity"]) for each in model["edges"])
    peers = in_order(case.capacities)
    wrong = [
        (a, b)
        for a, b in zip(links, peers)
        if a[:2] != b[:2] or not (math.isnan(b[2]) or is_close(a[2], b[2]))
    ]
    if wrong:
        found["capacity"] = f"{len(wrong)} links, first {wrong[0][0]} against {wrong[0][1]}"
    return found


def verdict(case: Case, folder: Path) -> tuple[bool, str]:
    try:
        model, remarks = model_of(case, folder)
    except ValueError as error:
        return False, f"REFUSED: {error}"
    parts, holds = [], True
    for what, text in differences(case, model).items():
        reason = case.reasons.get(what)
        is_explained = reason is not None and any(reason in remark for remark in remarks)
        holds = holds and is_explained
        parts.append(
            f"{what} {text}, " + (f'explained by "{reason}"' if is_explained else "DIFFERS")
        )
    if unknown := sum(math.isnan(capacity) for _, _, capacity in case.capacities):
        parts.append(f"{unknown} capacities not compared, since the library reads none for them")
    return holds, "; ".join(parts) or "agrees"


def main() -> int:
    warnings.simplefilter("ignore")
    logging.disable(logging.ERROR)
    results = []
    with tempfile.TemporaryDirectory() as name:
        for peer, cases in PEERS.items():
            for case in cases(Path(name)):
                holds, text = verdict(case, Path(name))
                results.append(holds)
                print(peer, case.path.name, *case.options, text, flush=True)
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
