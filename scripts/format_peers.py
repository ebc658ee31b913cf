"""What pandapower, PyPSA, WNTR and ANDES find in the networks that they ship.

Wherever a library works an amount out itself, its own result is taken. See compare_formats.py.
"""

import importlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Capacity = tuple[object, object, float]  # NaN where the library has none to compare.


@dataclass
class Case:
    path: Path
    nodes: int
    capacities: list[Capacity]  # One for each link in service, with its ends.
    load: float
    supply: float
    mean: float | None = None  # Of the load, where it varies.
    options: list[str] = field(default_factory=list)
    # For an amount that may differ, text that one of our warnings must then hold.
    reasons: dict[str, str] = field(default_factory=dict)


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


def split_by_sign(loads: list[float], supplies: list[float]) -> tuple[float, float]:
    """The total load and supply, where a negative one of either counts as the other."""
    taken = [*loads, *(-supply for supply in supplies)]
    return sum(each for each in taken if each > 0), -sum(each for each in taken if each < 0)


def pandapower_capacities(net: Any, graph: Any) -> list[Capacity]:
    """A rating is what pandapower's power flow divides by to give a loading."""
    capacities: list[Capacity] = []
    windings = set()
    for a, b, (kind, index) in graph.edges(keys=True):
        row = net[kind].loc[index]
        allowed = row.get("max_loading_percent", 100) / 100
        allowed = 1 if math.isnan(allowed) else allowed
        if kind == "trafo3w":  # Its graph has a triangle where we have a star.
            for side in ("hv", "mv", "lv"):
                if row[f"{side}_bus"] in (a, b):
                    rating = row[f"sn_{side}_mva"] * allowed
                    windings.add((row[f"{side}_bus"], f"trafo3w {index}", rating))
            continue
        rating = math.inf
        if kind == "line":
            result = net.res_line.loc[index]
            is_loaded = result.loading_percent > 0
            rated = result.i_ka / result.loading_percent * 100 / row.parallel if is_loaded else 0
            rating = 3**0.5 * net.bus.vn_kv[row.from_bus] * (rated or row.max_i_ka * row.df)
        elif kind == "trafo":
            rating = row.sn_mva * row.df
        if max(row.get("max_i_ka", 0), row.get("sn_mva", 0)) >= 99999:
            rating = math.inf  # What its converters write for a rating of 0.
        capacities += [(a, b, rating * allowed)] * int(row.get("parallel", 1))
    return capacities + list(windings)


def pandapower_cases(folder: Path) -> Iterator[Case]:
    pandapower = package("pandapower")
    for name in PANDAPOWER_NETWORKS:
        net = getattr(package("pandapower.networks"), name)()
        path = folder / f"{name}.json"
        pandapower.to_json(net, str(path))
        graph = package("pandapower.topology").create_nxgraph(net)
        pandapower.rundcpp(net)  # At 1 per unit everywhere, each element takes its nominal power.
        kinds = ("load", "asymmetric_load", "motor", "ward", "xward", "shunt", "storage")
        loads = [power for kind in kinds for power in net[f"res_{kind}"].p_mw.dropna()]
        supplies = []
        for kind in ("gen", "sgen", "ext_grid"):
            table = net[kind][net[kind].in_service]
            for index, row in table.iterrows():
                own = math.inf if kind == "ext_grid" else net[f"res_{kind}"].p_mw[index]
                most = row.get("max_p_mw", math.nan)
                supplies.append(own if math.isnan(most) else most)
        capacities = pandapower_capacities(net, graph)
        stars = {b for _, b, _ in capacities if isinstance(b, str)}
        reasons = {"load": "shunts", "supply": "shunts"} if net.shunt.p_mw.any() else {}
        nodes = len(graph) + len(stars)
        yield Case(path, nodes, capacities, *split_by_sign(loads, supplies), reasons=reasons)


def pypsa_network(name: str) -> Any:
    """PyPSA downloads its own examples, so these are pandapower's, through its importer."""
    network = package("pypsa").Network()
    net = getattr(package("pandapower.networks"), name)()
    for kind in ("bus", "line", "trafo", "load", "gen", "sgen", "ext_grid", "shunt"):
        net[kind]["name"] = [f"{kind} {index}" for index in net[kind].index]
    network.import_from_pandapower_net(net)
    # The importer leaves out the generators' sizes and all that varies.
    network.generators["p_nom"] = network.generators.p_set.abs() + 50
    network.set_snapshots(range(4))
    network.snapshot_weightings.loc[:, :] = [[hours] * 3 for hours in (1, 2, 3, 6)]
    first, second = network.buses.index[:2]
    network.add("Link", "dc", bus0=first, bus1=second, p_nom=80, p_max_pu=0.5, p_min_pu=-0.2)
    network.add("Line", "spare", bus0=first, bus1=second, x=1, active=False)
    network.add("Line", "sag", bus0=first, bus1=second, x=1, s_nom=40, s_max_pu=[1, 0.9, 0.5, 1])
    network.add("Transformer", "typed", bus0=first, bus1=second, type="40 MVA 110/20 kV")
    network.add("Load", "evening", bus=second, p_set=[3, 8, 21, 5])
    network.add("Generator", "wind", bus=second, p_nom=30, p_max_pu=[0.1, 0.7, 0.2, 0.4])
    return network


def pypsa_case(network: Any, path: Path) -> Case:
    network.export_to_csv_folder(path)
    network.calculate_dependent_values()
    hours = network.snapshot_weightings.generators

    def mean(component: str, attribute: str) -> Any:
        series = network.get_switchable_as_dense(component, attribute)
        return series.mul(hours, axis=0).sum() / hours.sum()

    capacities: list[Capacity] = []
    for kind, table in (("Line", network.lines), ("Transformer", network.transformers)):
        ratings = table.s_nom * mean(kind, "s_max_pu")
        for name, row in table[table.active].iterrows():
            circuits = int(row.num_parallel)
            capacities += [(row.bus0, row.bus1, ratings[name] / circuits)] * circuits
    links = network.links
    capacities += zip(links.bus0, links.bus1, links.p_nom * mean("Link", "p_max_pu"))
    peaks = list(network.get_switchable_as_dense("Load", "p_set").max())
    supplies = list(network.generators.p_nom * mean("Generator", "p_max_pu"))
    mean_load, _ = split_by_sign(list(mean("Load", "p_set")), supplies)
    return Case(path, len(network.buses), capacities, *split_by_sign(peaks, supplies), mean_load)


def pypsa_cases(folder: Path) -> Iterator[Case]:
    for name in ("case9", "case30", "case118", "case1354pegase"):
        yield pypsa_case(pypsa_network(name), folder / name)


def wntr_cases(_: Path) -> Iterator[Case]:
    wntr = package("wntr")
    for path in sorted(Path(wntr.__file__).parent.glob("library/networks/*.inp")):
        model = wntr.network.WaterNetworkModel(str(path))
        unit = wntr.epanet.util.FlowUnits[model.options.hydraulic.inpfile_units].factor
        step = int(model.options.time.pattern_timestep)
        used = {
            each.pattern_name
            for _, node in model.junctions()
            for each in node.demand_timeseries_list
        }
        steps = math.lcm(
            *(len(pattern.multipliers) for name, pattern in model.patterns() if name in used)
        )
        demands = wntr.metrics.expected_demand(model, 0, (steps - 1) * step, step) / unit
        means = demands.mean()
        load, supply = split_by_sign(list(demands.max().where(means >= 0, demands.min())), [])
        supply += math.inf if model.num_reservoirs > 0 else 0
        for options in ([], ["--out-of-service", "closed"]):
            capacities: list[Capacity] = [
                (
                    link.start_node_name,
                    link.end_node_name,
                    link.initial_setting / unit
                    if getattr(link, "valve_type", "") == "FCV"
                    else math.inf,
                )
                for _, link in model.links()
                if not options or link.initial_status.name != "Closed"
            ]
            yield Case(
                path, model.num_nodes, capacities, load, supply, means.clip(0).sum(), options
            )


def andes_cases(_: Path) -> Iterator[Case]:
    andes = package("andes")
    for path in sorted(Path(andes.__file__).parent.glob("cases/**/*")):
        if path.suffix not in (".raw", ".m"):
            continue
        system = andes.System(default_config=True, no_undill=True, no_output=True, case=str(path))
        if not andes.io.parse(system):
            continue
        base, line = system.config.mva, system.Line
        # It numbers a transformer's star point, and names it after the three buses. It does not
        # read the windings' ratings.
        stars = {
            index: f"star {name.replace('_', '-')} 1"
            for index, name in zip(system.Bus.idx.v, system.Bus.name.v)
            if re.fullmatch(r"\d+_\d+_\d+", str(name))
        }
        capacities: list[Capacity] = [
            (a, stars[b], math.nan) if b in stars else (a, b, rating or math.inf)
            for a, b, rating, is_on in zip(line.bus1.v, line.bus2.v, line.rate_a.v, line.u.v)
            if is_on
        ]
        loads = [power * is_on * base for power, is_on in zip(system.PQ.p0.v, system.PQ.u.v)]
        supplies = [
            most * is_on * base
            for kind in (system.PV, system.Slack)
            for most, is_on in zip(kind.pmax.v, kind.u.v)
        ]
        yield Case(path, system.Bus.n, capacities, *split_by_sign(loads, supplies))


PEERS = {
    "pandapower": pandapower_cases,
    "PyPSA": pypsa_cases,
    "WNTR": wntr_cases,
    "ANDES": andes_cases,
}
