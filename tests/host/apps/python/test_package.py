"""The installed package. scripts/test-packages runs these against a wheel."""

import _thread
import dataclasses
import json
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
import rarenet

EXAMPLES = Path(__file__).resolve().parents[4] / "examples"


def test_a_path_gives_the_commands_fields():
    path = EXAMPLES / "backbone.json"
    result = rarenet.estimate(path, method="turnip", replications=1e4, seed=7, device="cpu")
    options = ["--method", "turnip", "--replications", "1e4", "--seed", "7", "--device", "cpu"]
    command = [Path(sys.executable).with_name("rarenet"), "estimate", path, "--json", *options]
    record = json.loads(subprocess.check_output(command))
    assert set(record) <= {field.name for field in dataclasses.fields(result)}
    assert result.unreliability == record["unreliability"]
    assert result.interval == tuple(record["interval"])
    assert "unreliability" in str(result)


def test_a_graph_gets_its_own_nodes_back():
    graph = nx.grid_2d_graph(2, 2)
    graph.nodes[0, 1]["q"] = 0.1
    result = rarenet.estimate(graph, terminals=[(0, 0), (1, 1)], link_q=0.01, importance=True)
    assert result.unreliability == pytest.approx((1 - 0.99**2) * (1 - 0.9 * 0.99**2))
    assert [row.component for row in result.importance if row.kind == "node"] == [(0, 1)]
    assert {row.component for row in result.importance if row.kind == "link"} == set(graph.edges)
    assert (0, 1) in result.cuts[0].components


def test_a_multigraph_keeps_parallel_links_and_lookalike_nodes():
    graph = nx.MultiGraph(groups=[{"name": "duct", "q": 1e-30, "links": [(1, "1")]}])
    graph.add_edge(1, "1", key="north", availability=Decimal("0." + "9" * 20), pos=object())
    graph.add_edge("1", 1, key="south", q=1e-10, length=float("nan"))
    result = rarenet.estimate(graph, terminals="all", importance=True)
    assert result.unreliability == pytest.approx(2e-30, abs=0)
    assert {row.component for row in result.importance} == {"duct", *graph.edges}


def test_a_table():
    table = pd.DataFrame({"a": [1, 2, 1], "z": [2, 3, 3], "outage": [0.1, None, 0.5]})
    columns = {"source": "a", "target": "z", "q": "outage"}
    result = rarenet.estimate(table, [1, 3], columns=columns, link_q=0.2, importance=True)
    assert result.unreliability == pytest.approx(0.5 * (1 - 0.9 * 0.8))
    assert result.importance[0].component == (1, 3)


def test_sources_a_report_and_markov(tmp_path):
    graph = nx.path_graph(3)
    page = tmp_path / "report.html"
    result = rarenet.estimate(graph, 1, sources=[0, 2], link_q=0.1, report=page)
    assert result.unreliability == pytest.approx(0.01)
    assert len(result.curve) == 7 and "every source" in page.read_text()
    with pytest.raises(rarenet.ReportError) as failure:
        rarenet.estimate(graph, "all", link_q=0.1, report=tmp_path / "no/folder")
    assert failure.value.result.unreliability == pytest.approx(0.19)
    pair = {"name": "pump", "count": 2, "failure_rate": 0.01, "repair_rate": 1}
    system = rarenet.markov({"classes": [pair], "up_when": {"at_least": 1, "of": ["pump"]}})
    assert (system.probability, system.mttf) == pytest.approx((0.01 / 1.01, 1.03 / 2e-4))


def test_a_digraph_with_capacities_and_states():
    graph = nx.DiGraph()
    graph.add_edge("s", "t", capacity=4, states=[{"capacity": 1, "probability": 0.1}])
    graph.add_edge("s", "m", capacity=2, q=0.2)
    graph.add_edge("m", "t", capacity=float("inf"), q=0)
    graph.add_edge("t", "s", capacity=9, q=0.5)
    result = rarenet.estimate(graph, ["s", "t"], demand=3, directed=True, curve=True)
    assert result.unreliability == pytest.approx(0.02)
    assert (result.demand, result.max_flow) == (3, 6)
    assert set(result.bottleneck.components) == {("s", "t"), ("s", "m")}
    assert result.demand_curve[-1].unreliability == pytest.approx(0.28)
    assert rarenet.estimate(graph, ["s", "t"], demand="50%", directed=True).demand == 3
    assert rarenet.estimate(graph, ["t", "s"], directed=True, link_q=0).unreliability == 0.5


def test_outages_give_a_table_of_the_graphs_own_nodes(tmp_path):
    graph = nx.grid_2d_graph(1, 3)
    graph.nodes[0, 2].update(customers=10, load=2)
    result = rarenet.outages(graph, (0, 0), link_q=0.1, mttr=5, csv=tmp_path / "nodes.csv")
    table = result.to_pandas()
    assert list(table.index) == [(0, 2), (0, 1)]
    assert list(table.unreliability) == pytest.approx([0.19, 0.1])
    assert table.cut.iloc[1] == (((0, 0), (0, 1)),)
    assert (result.saidi, result.saifi) == pytest.approx((8760 * 0.19, 8760 * 2 * 0.09 / 5))
    assert len(pd.read_csv(tmp_path / "nodes.csv")) == 2
    assert rarenet.estimate(graph, [(0, 0), (0, 1)], link_q=0.1, mttr=5).mean_outage_hours == 5


@pytest.mark.parametrize("as_table", [list, pd.DataFrame])
def test_a_plan_takes_the_graphs_own_nodes(as_table, tmp_path):
    candidates = [
        {"name": "ring", "cost": 3, "q": 0.1, "source": 0, "target": 2},
        {"name": "bury", "cost": 1, "q": 0.01, "link": (1, 0)},
    ]
    saved = tmp_path / "model.json"
    options = {"terminals": [0, 2], "link_q": 0.1, "write_model": saved}
    result = rarenet.plan(nx.path_graph(3), as_table(candidates), budget=3, **options)
    assert result.optimal and result.chosen == (rarenet.Purchase("ring", 3),)
    assert result.unreliability == pytest.approx(0.019) == rarenet.estimate(saved).unreliability
    assert [each.cost for each in result.frontier] == [0, 1, 3]
    assert "Buy" in repr(result)


def test_a_result_shows_as_its_summary_and_as_a_table():
    graph = nx.Graph([("<b>", "B")])
    result = rarenet.estimate(graph, "all", link_q=0.1, importance=True)
    assert repr(result).startswith("unreliability") and "Birnbaum" not in repr(result)
    assert "<table>" in result._repr_html_() and "link &lt;b&gt;-B" in result._repr_html_()


@pytest.mark.parametrize(
    ("network", "keywords", "expected"),
    [
        (nx.path_graph(3), {"terminals": [0, 9], "link_q": 0.1}, '"9"'),
        (nx.path_graph(3), {"terminals": "all"}, "no failure data"),
        (nx.path_graph(3), {"terminals": "all", "link_q": "high"}, "link_q"),
        (nx.path_graph(3), {"terminals": "all", "link_q": 0.1, "seed": -1}, "seed"),
        (nx.DiGraph([(0, 1)]), {"terminals": "all", "link_q": 0.1}, "undirected"),
        ("/no/such/file", {}, "cannot be read"),
        (42, {}, "NetworkX"),
    ],
)
def test_bad_input_raises_value_error(network, keywords, expected):
    with pytest.raises(ValueError, match=expected):
        rarenet.estimate(network, **keywords)


def test_other_threads_run_and_ctrl_c_stops_it():
    # A job started in the background ignores SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can fire only if the GIL is free, and the run would otherwise take days.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        rarenet.estimate(EXAMPLES / "backbone.json", method="turnip", replications=10**13)


def test_many_small_losses_are_named_with_the_users_own_links():
    graph = nx.MultiGraph()
    for _ in range(40):
        graph.add_edge("S", "T", q=0.05, capacity=1)
    result = rarenet.estimate(graph, terminals=["S", "T"], demand=29, method="tilts")
    family = result.families[0]
    assert (family.description, family.fewest) == ("12 or more of the 40 links out of S", 12)
    assert set(family.components) == set(graph.edges) and family.needed.members == ()


def test_amounts_keep_their_unit_and_link_data_is_joined(tmp_path):
    links = tmp_path / "links.csv"
    links.write_text("from,to,FOR,Capacity (MW)\nA,B,0.25,2\n")
    result = rarenet.estimate(nx.Graph([("A", "B")]), ["A", "B"], links=links, demand="500 kW")
    assert (result.unreliability, result.demand, result.unit) == (pytest.approx(0.25), 0.5, "MW")


def test_an_input_is_never_overwritten(tmp_path):
    table = tmp_path / "links.csv"
    table.write_text("from,to,q\nA,B,0.25\n")
    with pytest.raises(ValueError, match="would overwrite the input"):
        rarenet.outages(table, ["A"], csv=table)
    assert table.read_text().startswith("from,to,q")
