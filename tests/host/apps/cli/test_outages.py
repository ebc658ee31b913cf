"""Who loses service, through the command."""

import csv
import shlex

import pytest
from conftest import known_answers, read_table


@pytest.mark.parametrize("method", ["auto", "islands"])
@known_answers("outages")
def test_known_values(rarenet, folder, row, method):
    line = ["outages", row["file"], *shlex.split(row["arguments"]), "--method", method]
    result = rarenet.json(*line, cwd=folder)
    assert result["trusted"]
    nodes = {node["node"]: node for node in result["outages"]}
    assert max(node["relative_error"] for node in nodes.values()) <= 0.01
    errors = {"unreliability": "relative_error", "outages_per_year": "outages_relative_error"}
    for known in read_table(folder / row["nodes"]):
        for key, error in errors.items():
            allowed = 4 * nodes[known["node"]][error] + float(row["tolerance"])
            assert nodes[known["node"]][key] == pytest.approx(float(known[key]), rel=allowed, abs=0)
    allowed = 4 * result["relative_error"] + float(row["tolerance"])
    for index in filter(row.get, ("saifi", "saidi", "eens")):
        assert result[index] == pytest.approx(float(row[index]), rel=allowed, abs=0)


def test_the_table_and_the_page_keep_names_as_text(rarenet, tmp_path):
    links = 'from,to,q\nS,=1+1,0.1\n=1+1,"<b>,""x",0.2\nS,@SUM(A1),0.01\n'
    files = ["--csv", tmp_path / "nodes.csv", "--report", tmp_path / "page.html"]
    done = rarenet.run("outages", "-", "--sources", "S", "--mttr", 5, *files, input=links)
    assert "SAIFI" in done.stdout and "customer-hours" in done.stdout
    with open(tmp_path / "nodes.csv") as table:
        rows = [(row["node"], row["unreliability"]) for row in csv.DictReader(table)]
    assert rows == [('<b>,"x', "0.28"), ("'=1+1", "0.1"), ("'@SUM(A1)", "0.01")]
    assert '<b>,"x' not in (tmp_path / "page.html").read_text()


def test_a_file_that_cannot_be_written_loses_nothing_else(rarenet, tmp_path):
    files = ["--csv", tmp_path / "no/nodes.csv", "--report", tmp_path / "page.html"]
    done = rarenet.run("outages", rarenet.backbone, "--sources", "Lisbon", *files)
    assert done.returncode == 1 and "nodes.csv" in done.stderr
    assert "SAIDI" in done.stdout and (tmp_path / "page.html").exists()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "--sources"),
        ("--sources Lisbon --demand 3", "no one node"),
        ("--sources Lisbon --mttr 0", "--mttr"),
        ("--sources Lisbon --checkpoint saved", "no checkpoint"),
        ("--sources Lisbon --device cuda", "run on the CPU"),
    ],
)
def test_bad_usage(rarenet, options, expected):
    done = rarenet.run("outages", rarenet.backbone, *options.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr
