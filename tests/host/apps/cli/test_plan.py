"""What to buy, through the command."""

import shlex

import pytest
from conftest import ROOT, known_answers

CANDIDATES = ["--candidates", ROOT / "examples/backbone-candidates.csv"]


@known_answers("plans")
def test_known_optima(rarenet, folder, row, tmp_path):
    saved = tmp_path / "model.json"
    line = ["plan", row["file"], *shlex.split(row["arguments"]), "--write-model", saved]
    result = rarenet.json(*line, cwd=folder)
    assert result["optimal"] and result["trusted"]
    assert result["unreliability_before"] == pytest.approx(float(row["before"]), rel=1e-7)
    assert result["unreliability"] == pytest.approx(float(row["after"]), rel=1e-7, abs=0)
    assert result["cost"] == sum(each["cost"] for each in result["chosen"]) <= result["budget"]
    again = rarenet.json("estimate", saved)["unreliability"]
    assert again == pytest.approx(result["unreliability"], rel=1e-9, abs=0)
    values = [point["unreliability"] for point in result["frontier"]]
    assert values == sorted(values, reverse=True) and values[-1] == result["unreliability"]


def test_the_text_is_a_shopping_list_and_the_page_has_the_frontier(rarenet, tmp_path):
    page = tmp_path / "plan.html"
    done = rarenet.run("plan", rarenet.backbone, *CANDIDATES, "--target", 1e-7, "--report", page)
    assert done.stdout.startswith("Buy") and "down 20.2 seconds a year" in done.stdout
    assert all(part in page.read_text() for part in ('id="frontier"', '<path class="halo"'))


def test_an_index_can_be_the_objective(rarenet, tmp_path):
    saved = tmp_path / "model.json"
    goal = ["--sources", "Paris", "--objective", "saidi", "--budget", 9, "--write-model", saved]
    result = rarenet.json("plan", rarenet.backbone, *CANDIDATES, *goal)
    assert result["optimal"] and result["saidi"] < result["saidi_before"]
    assert rarenet.json("outages", saved)["saidi"] == pytest.approx(result["saidi"])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "--budget"),
        ("--budget 3 --target 1e-9", "either"),
        ("--budget -1", "--budget"),
        ("--target 1e-30", "out of reach"),
        ("--budget 3 --objective cost", "--objective"),
        ("--budget 3 --objective eens --sources Paris", "loads"),
        ("--budget 3 --method guess", "not a method"),
    ],
)
def test_bad_usage(rarenet, options, expected):
    done = rarenet.run("plan", rarenet.backbone, *CANDIDATES, *options.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
