"""No file is lost to an output, and each command's help is its own."""

import shutil

import pytest
from conftest import ROOT


@pytest.fixture
def folder(tmp_path):
    for name in ("towns.csv", "towns-sites.csv", "backbone.json", "backbone-candidates.csv"):
        shutil.copy(ROOT / "examples" / name, tmp_path)
    (tmp_path / "alias.csv").symlink_to("towns.csv")
    shutil.copytree(ROOT / "tests/data/formats/pypsa", tmp_path / "pypsa")
    return tmp_path


TOWNS = "towns.csv --nodes towns-sites.csv"
PLAN = "plan backbone.json --candidates backbone-candidates.csv --budget 1"


@pytest.mark.parametrize(
    "line",
    [
        f"estimate {TOWNS} --demand 90% --report ./towns.csv",
        f"estimate {TOWNS} --demand 90% --report alias.csv",
        f"estimate {TOWNS} --demand 90% --checkpoint towns-sites.csv",
        "outages backbone.json --nodes towns-sites.csv --csv towns-sites.csv",
        f"{PLAN} --write-model backbone.json",
        f"{PLAN} --report backbone-candidates.csv",
        "outages pypsa --sources A --link-q 0.1 --csv pypsa/lines.csv",
    ],
)
def test_an_input_is_never_overwritten(rarenet, folder, line):
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}
    done = rarenet.run(*line.split(), cwd=folder)
    assert done.returncode == 2 and "would overwrite the input" in done.stderr
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before


def test_standard_input_counts_as_its_file(rarenet, folder):
    with open(folder / "backbone.json") as source:
        done = rarenet.run("estimate", "-", "--report", folder / "backbone.json", stdin=source)
    assert done.returncode == 2 and "would overwrite the input" in done.stderr


def test_two_outputs_need_two_paths(rarenet, folder):
    done = rarenet.run(*f"{PLAN} --write-model new --report ./new".split(), cwd=folder)
    assert done.returncode == 2 and "two outputs" in done.stderr


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664])
def test_a_replaced_file_keeps_its_permissions(rarenet, folder, mode):
    for name in ("model", "page"):
        (folder / name).touch()
        (folder / name).chmod(mode)
    rarenet.json(*f"{PLAN} --write-model model --report page".split(), cwd=folder)
    for name in ("model", "page"):
        status = (folder / name).stat()
        assert status.st_size > 0 and status.st_mode & 0o777 == mode


@pytest.mark.parametrize(
    ("command", "has", "lacks"),
    [
        ("estimate", "--demand --checkpoint --links", "--csv --budget"),
        ("outages", "--csv --links", "--demand --link-capacity --checkpoint --curve"),
        ("plan", "--demand --target", "--checkpoint --csv"),
        ("generate", "--link-q", "--json --demand --opposite-arcs"),
        ("markov", "--checkpoint", "--terminals --report"),
    ],
)
def test_help_lists_only_what_the_command_takes(rarenet, command, has, lacks):
    listed = set(rarenet.run(command, "--help").stdout.split())
    assert listed >= set(has.split()) and not listed & set(lacks.split())
