"""Capacities and one-way links, through the command."""

import shlex

import pytest
from conftest import ROOT, known_answers

TOWNS = [ROOT / "examples/towns.csv", "--nodes", ROOT / "examples/towns-sites.csv"]


@known_answers("flow")
def test_known_values(rarenet, folder, row):
    line = ["estimate", folder / row["file"], *shlex.split(row["arguments"])]
    result = rarenet.json(*line)
    assert result["trusted"] and result["relative_error"] <= 0.01
    if not row["unreliability"]:
        pytest.skip("no value is known, and the benchmark compares two methods")
    allowed = 4 * result["relative_error"] + float(row["tolerance"])
    assert result["unreliability"] == pytest.approx(float(row["unreliability"]), rel=allowed, abs=0)


def test_info_and_the_report_show_the_bottleneck(rarenet, tmp_path):
    ends = ["--sources", "Dam", "--terminals", "all", "--demand", 150]
    info = rarenet.json("info", *TOWNS, *ends)
    assert (info["max_flow"], info["bottleneck"]["members"]) == (200, ["Dam"])
    page = tmp_path / "report.html"
    result = rarenet.json("estimate", *TOWNS, "--demand", "90%", "--report", page)
    assert result["demand"] == 198 and "transport" in result["model_note"]
    shortfalls = [point["unreliability"] for point in result["demand_curve"]]
    assert shortfalls == sorted(shortfalls) and shortfalls[0] < 1e-5 < shortfalls[-1]
    assert all(part in page.read_text() for part in ('id="bottleneck"', "five nines"))


def test_a_checkpoint_belongs_to_one_demand(rarenet, tmp_path):
    line = ["estimate", *TOWNS, "--method", "pmc", "--demand"]
    saving = ["--checkpoint", tmp_path / "run.checkpoint"]
    rarenet.json(*line, 200, "--replications", 5000, *saving)
    longer = [*line, 200, "--replications", 9000]
    assert rarenet.json(*longer, *saving)["unreliability"] == rarenet.json(*longer)["unreliability"]
    assert "another model" in rarenet.run(*line, 210, *saving).stderr


def test_tilts_resume_with_the_tuning_of_their_first_run(rarenet, generated, tmp_path):
    model = generated("fed-grid:12x12", "--link-q", 1e-6)
    line = ["estimate", model, "--link-capacity", 1, "--demand", 10]
    saving = ["--checkpoint", tmp_path / "run.checkpoint"]
    first = rarenet.json(*line, "--rel-error", 0.1, *saving)
    second = rarenet.json(*line, "--rel-error", 0.02, *saving)
    assert first["method"] == "tilts" and first["replications"] < second["replications"]
    assert second["trusted"] and abs(second["unreliability"] / 2.86e-15 - 1) < 0.08


def test_a_time_limit_within_the_first_maximum_flow_still_gives_a_result(rarenet, generated):
    model = generated("grid:300x300", "--link-q", 1e-3)
    result = rarenet.json(
        "estimate", model, "--link-capacity", 1, "--demand", 1, "--time-limit", 1e-6
    )
    assert result["unreliability"] is None and not result["trusted"]
    assert (result["stopped_by"], result["links"]) == ("time_limit", 179400)


def test_a_time_limit_ends_a_replication_that_would_take_minutes(rarenet, generated):
    model = generated("grid:200x200", "--link-q", 1e-3, "--terminals", "all")
    result = rarenet.json("estimate", model, "--directed", "--method", "pmc", "--time-limit", 2)
    assert (result["stopped_by"], result["replications"]) == ("time_limit", 0)
