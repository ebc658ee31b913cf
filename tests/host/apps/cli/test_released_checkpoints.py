"""Checkpoints that rarenet 0.2.0 wrote."""

import shutil

import pytest
from conftest import ROOT

STORED = ROOT / "tests/released/0.2.0"
FLOW = ["--link-capacity", 1, "--demand"]


# The values are those of 0.2.0, left alone for twice the stored replications.
@pytest.mark.parametrize(
    ("name", "family", "q", "options", "replications", "value"),
    [
        ("auto", "fed-grid:14x14", 0.01, [], 128, 1.912652792981346e-27),
        ("cuts", "dodecahedra-parallel:3", 1e-3, ["--method", "cuts"], 8192, 8.072507468000022e-27),
        (
            "flow-gs",
            "fed-grid:6x6",
            0.01,
            [*FLOW, 4, "--method", "gs"],
            4096,
            1.3649463653564453e-4,
        ),
        (
            "flow-cuts",
            "fed-grid:12x12",
            1e-6,
            [*FLOW, 10, "--method", "cuts"],
            2048,
            2.970367017361519e-15,
        ),
    ],
)
def test_resume(rarenet, generated, tmp_path, name, family, q, options, replications, value):
    path = shutil.copy(STORED / f"{name}.checkpoint", tmp_path)
    line = ["estimate", generated(family, "--link-q", q), *options, "--checkpoint", path]
    assert "already holds" in rarenet.run(*line, "--replications", 1).stderr
    rarenet.json(*line, "--replications", replications * 3 // 4)
    result = rarenet.json(*line, "--replications", replications)
    assert result["unreliability"] == pytest.approx(value, rel=1e-12, abs=0)
    assert not any("afresh" in warning for warning in result["warnings"])


# For the towns, 0.2.0 began its search for cuts from another maximum flow.
@pytest.mark.parametrize("name", ["flow-auto", "towns-cuts"])
def test_a_flow_that_may_have_missed_many_losses_starts_afresh(rarenet, generated, tmp_path, name):
    stored = STORED / f"{name}.checkpoint"
    path = tmp_path / "run"
    shutil.copy(stored, path)
    towns = [ROOT / "examples/towns.csv", "--nodes", ROOT / "examples/towns-sites.csv"]
    question, truth = {
        "flow-auto": ([generated("fed-grid:12x12", "--link-q", 1e-6), *FLOW, 10], 2.86e-15),
        "towns-cuts": ([*towns, "--demand", "90%", "--method", "cuts"], 1.200259923e-7),
    }[name]
    line = ["estimate", *question, "--replications", 4096]
    result = rarenet.json(*line, "--checkpoint", path)
    assert "held 1024 replications of cuts" in result["warnings"][0]
    assert (tmp_path / "run.0.2.0").read_bytes() == stored.read_bytes()
    assert abs(result["unreliability"] / truth - 1) < 4 * result["relative_error"]
    again = rarenet.json(*line, "--checkpoint", path)
    assert again["unreliability"] == result["unreliability"]
    assert not any("afresh" in warning for warning in again["warnings"])
