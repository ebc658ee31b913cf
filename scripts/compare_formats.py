"""Compares node and link counts with each format's own library, on the networks that it ships.

python3 -m venv build/peers && build/peers/bin/pip install pandapower pypsa wntr six andes
build/peers/bin/python scripts/compare_formats.py build/rarenet
"""

import importlib
import json
import logging
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# A file, the nodes and links that its library finds in service, and our options.
Case = tuple[Path, int, int, list[str]]

PANDAPOWER_NETWORKS = [
    "example_simple",
    "example_multivoltage",
    "mv_oberrhein",
    "create_cigre_network_hv",
    "create_cigre_network_mv",
    "create_cigre_network_lv",
    "case9",
    "case14",
    "case33bw",
    "case118",
    "case300",
    "case1354pegase",
    "case2869pegase",
    "GBnetwork",
    "iceland",
    "ieee_european_lv_asymmetric",
    "lv_schutterwald",
    "simple_mv_open_ring_net",
]


def package(name: str) -> Any:
    """The peers ship no types, and are no dependency of ours."""
    return importlib.import_module(name)


def pandapower_cases(folder: Path) -> Iterator[Case]:
    for name in PANDAPOWER_NETWORKS:
        net = getattr(package("pandapower.networks"), name)()
        path = folder / f"{name}.json"
        package("pandapower").to_json(net, str(path))
        graph = package("pandapower.topology").create_nxgraph(net)
        # Its graph has one edge for all circuits of a line, and a triangle where we have a star.
        links = 0
        stars: dict[int, set[int]] = {}
        for a, b, (kind, index) in graph.edges(keys=True):
            if kind == "trafo3w":
                stars.setdefault(index, set()).update((a, b))
            else:
                links += int(net[kind].parallel[index]) if "parallel" in net[kind] else 1
        yield path, len(graph) + len(stars), links + sum(map(len, stars.values())), []


def pypsa_cases(folder: Path) -> Iterator[Case]:
    """PyPSA downloads its own examples, so these are pandapower's, through its importer."""
    for name in ("case9", "case30", "case118", "case1354pegase"):
        network = package("pypsa").Network()
        net = getattr(package("pandapower.networks"), name)()
        for kind in ("bus", "line", "trafo", "load", "gen", "sgen", "ext_grid", "shunt"):
            net[kind]["name"] = [f"{kind} {index}" for index in net[kind].index]
        network.import_from_pandapower_net(net)
        first, second = network.buses.index[:2]
        network.add("Link", "dc", bus0=first, bus1=second)
        network.add("Line", "spare", bus0=first, bus1=second, x=1, active=False)
        network.export_to_csv_folder(folder / name)
        branches = network.branches()
        circuits = branches.num_parallel.fillna(1)[branches.active.astype(bool)]
        yield folder / name, len(network.buses), int(circuits.sum()), []


def wntr_cases(_: Path) -> Iterator[Case]:
    wntr = package("wntr")
    for path in sorted(Path(wntr.__file__).parent.glob("library/**/*.inp")):
        model = wntr.network.WaterNetworkModel(str(path))
        yield path, model.num_nodes, model.num_links, []
        closed = sum(link.initial_status.name == "Closed" for _, link in model.links())
        yield path, model.num_nodes, model.num_links - closed, ["--out-of-service", "closed"]


def andes_cases(_: Path) -> Iterator[Case]:
    andes = package("andes")
    for path in sorted(Path(andes.__file__).parent.glob("cases/**/*")):
        if path.suffix not in (".raw", ".m"):
            continue
        system = andes.System(default_config=True, no_undill=True, no_output=True, case=str(path))
        if andes.io.parse(system):
            yield path, system.Bus.n, int(sum(system.Line.u.v)), []


def main() -> int:
    warnings.simplefilter("ignore")
    logging.disable(logging.ERROR)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for cases in (pandapower_cases, pypsa_cases, wntr_cases, andes_cases):
            for path, nodes, links, options in cases(Path(folder)):
                line = [sys.argv[1], "info", str(path), "--json", "--link-q", "0.1", *options]
                done = subprocess.run(line, capture_output=True, text=True)
                info = json.loads(done.stdout or "{}")
                ours = (info.get("nodes"), info.get("links"))
                results.append(ours == (nodes, links))
                verdict = "agrees" if results[-1] else f"DIFFERS: {ours if info else done.stderr}"
                print(cases.__name__, path.name, *options, nodes, links, verdict, flush=True)
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
