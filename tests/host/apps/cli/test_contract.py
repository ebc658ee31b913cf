"""Options, output and exit statuses."""

import json
import os
import shlex
from pathlib import Path

import pytest
from conftest import read_table

INPUTS = Path(__file__).resolve().parents[3] / "data/inputs"
KEYS = """schema_version version method device device_name seed threads nodes links shocks
unreliability log10_unreliability relative_error interval log10_interval confidence bounds
log10_bounds trusted warnings replications relative_variance seconds pilot_seconds wnrv importance
cuts curve"""


@pytest.mark.parametrize(
    "row",
    [
        {**row, "folder": INPUTS.with_name(folder)}
        for folder in ("inputs", "layouts", "formats")
        for row in read_table(INPUTS.with_name(folder) / "expected.csv")
    ],
    ids=lambda row: row["file"],
)
def test_files_as_people_save_them(rarenet, row):
    line = ["estimate", row["file"], *shlex.split(row["arguments"])]
    expected = row["unreliability"]
    if expected.startswith("refused: "):
        done = rarenet.run(*line, cwd=row["folder"])
        assert (done.returncode, done.stdout) == (2, "")
        assert expected.removeprefix("refused: ") in done.stderr
    else:
        value = rarenet.json(*line, cwd=row["folder"])["unreliability"]
        assert value == pytest.approx(float(expected), rel=1e-9, abs=0)


@pytest.mark.skipif("RARENET_DATA" not in os.environ, reason="RARENET_DATA is not set")
def test_real_networks(rarenet):
    folder = Path(os.environ["RARENET_DATA"])
    folder = folder if (folder / "expected.csv").exists() else folder / "networks"
    for row in read_table(folder / "expected.csv"):
        line = ["estimate", row["file"], *shlex.split(row["arguments"])]
        result = rarenet.json(*line, cwd=folder)
        assert (result["nodes"], result["links"]) == (int(row["nodes"]), int(row["links"]))
        assert result["trusted"]
        errors = [result["relative_error"]]
        truth = row["unreliability"]
        if not truth:
            other = rarenet.json(*line, "--method", "is-mincut", "--rel-error", 0.02, cwd=folder)
            truth = other["unreliability"]
            errors.append(other["relative_error"])
        tolerance = max(4 * sum(errors), 1e-9)
        assert result["unreliability"] == pytest.approx(float(truth), rel=tolerance, abs=0), row


def test_json_has_every_key(rarenet):
    options = ["--method", "pmc", "--replications", "1e4", "--seed", 2**64 - 1, "--device", "cpu"]
    result = rarenet.json("estimate", rarenet.backbone, *options)
    assert set(KEYS.split()) <= set(result)
    assert (result["method"], result["replications"]) == ("pmc-anti", 10_000)
    assert result["seed"] == 2**64 - 1
    assert result["interval"][0] < result["unreliability"] < result["interval"][1]
    sampling = result["seconds"] - result["pilot_seconds"]
    assert result["wnrv"] == pytest.approx(result["relative_error"] ** 2 * sampling)


def test_zero_has_no_logarithm(rarenet):
    result = rarenet.json("estimate", "-", "--terminals", "A,B", input="source,target,q\nA,B,0\n")
    assert (result["unreliability"], result["log10_unreliability"]) == (0, None)
    assert (result["relative_error"], result["shocks"]) == (0, 0)


def test_markov(rarenet):
    result = rarenet.json("markov", rarenet.root / "examples/system.json", "--method", "bfb")
    exact = rarenet.json("markov", rarenet.root / "examples/system.json")
    assert exact["method"] == "exact"
    assert result["probability"] == pytest.approx(exact["probability"], rel=0.04)
    assert result["mttf_interval"][0] < result["mttf"] < result["mttf_interval"][1]


def test_info_shows_what_was_taken_for_what(rarenet):
    info = rarenet.json("info", INPUTS / "mtbf-utf16.tsv", "--terminals", "A,B")
    assert (info["nodes"], info["links"], info["shocks"], info["parts"]) == (4, 5, 5, 1)
    assert (info["encoding"], info["columns"]["mtbf"]) == ("UTF-16LE", "MTBF (h)")
    assert info["most_probable_cut"]["members"] == ["A-C", "A-D"]
    assert "no terminals" in rarenet.run("info", INPUTS / "windows.inp").stderr


@pytest.mark.parametrize(
    ("family", "nodes", "links"),
    [
        ("bridge", 4, 5),
        ("dodecahedra-parallel:3", 56, 90),
        ("dodecahedra-series:3", 58, 90),
        ("grid:20x20", 400, 760),
        ("fed-grid:30x2", 62, 148),
        ("complete:100", 100, 4950),
    ],
)
def test_generate(generated, family, nodes, links):
    model = json.loads(generated(family, "--link-q", "0.1%").read_text())
    assert (len(model["nodes"]), len(model["edges"])) == (nodes, links)
    assert {edge["q"] for edge in model["edges"]} == {0.001}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--replications 0", "--replications"),
        ("--replications 1.5", "whole number"),
        ("--seed -1", "--seed"),
        ("--link-q nan", "--link-q"),
        ("--link-q 2", "--link-q"),
        ("--threads 1e9", "--threads"),
        ("--device tpu", "--device"),
        ("--column q", "ROLE=NAME"),
        ("--column lenght=x", '"length"'),
        ("--column q=nothing", "no column"),
        ("--groups /no/such/file", "cannot be read"),
        ("--terminals Lisbon", "only one terminal"),
        ("--terminals Lisbon,Helsinky", '"Helsinki"'),
        ("--frobnicate", "--help"),
    ],
)
def test_bad_usage(rarenet, options, expected):
    done = rarenet.run("estimate", rarenet.backbone, *options.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert expected in done.stderr


def test_a_huge_file_is_refused_unread(rarenet, tmp_path):
    with open(tmp_path / "huge.csv", "wb") as huge:
        huge.truncate(2**40)
    done = rarenet.run("info", tmp_path / "huge.csv")
    assert done.returncode == 2
    assert "256 MiB" in done.stderr


def test_without_a_gpu(rarenet):
    hidden = {"env": {**os.environ, "CUDA_VISIBLE_DEVICES": ""}}
    line = ["estimate", rarenet.backbone, "--method", "turnip"]
    assert rarenet.json(*line, **hidden)["device"] == "cpu"
    done = rarenet.run(*line, "--device", "cuda", **hidden)
    assert (done.returncode, done.stdout) == (1, "")
    assert "--device cpu" in done.stderr
    assert "not available" in rarenet.run("devices", **hidden).stdout


def test_the_interpreted_command_agrees(rarenet):
    line = ["estimate", rarenet.backbone, "--method", "turnip", "--replications", 50]
    cpu = rarenet.json(*line, "--device", "cpu")
    rarenet.path = rarenet.path.with_name("rarenet-ptx")
    if not rarenet.path.exists():
        pytest.skip("built without CUDA")
    gpu = rarenet.json(*line, "--device", "cuda")
    assert "interpreted" in gpu["device_name"]
    assert gpu["unreliability"] == pytest.approx(cpu["unreliability"], rel=1e-9, abs=0)


def test_every_method_is_in_the_manual(rarenet):
    manual = "".join(page.read_text() for page in (rarenet.root / "docs").glob("*.md"))
    names = [method["name"] for method in rarenet.json("methods")["methods"]]
    assert [name for name in names if f"`{name}`" not in manual] == []
