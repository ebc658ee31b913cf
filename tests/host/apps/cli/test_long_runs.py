"""Signals, checkpoints and MPI."""

import json
import os
import pty
import select
import shutil
import signal
import subprocess
import time

import pytest

DIGITS = ("unreliability", "relative_error", "replications")


def digits(result):
    return [result[key] for key in DIGITS]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def saved_count(path):
    return json.loads(path.read_text())["run"]["count"] if path.exists() else -1


def test_ctrl_c_after_the_progress_line_prints_the_result_so_far(rarenet):
    screen, terminal = pty.openpty()
    line = ["estimate", rarenet.backbone, "--method", "turnip", "--rel-error", 1e-7, "--json"]
    with rarenet.start(*line, stderr=terminal) as process:
        wait_for(lambda: select.select([screen], [], [], 0)[0])
        assert b"replications" in os.read(screen, 200)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.stdout.read())
    assert process.returncode == 130
    assert result["unreliability"] > 0
    assert any("interrupted" in warning for warning in result["warnings"])


@pytest.mark.parametrize(("method", "stop"), [("gs", signal.SIGKILL), ("turnip", signal.SIGTERM)])
def test_a_killed_run_resumes_to_the_same_digits(rarenet, tmp_path, method, stop):
    path = tmp_path / "run.checkpoint"
    line = ["estimate", rarenet.backbone, "--method", method, "--device", "cpu"]
    endless = ["--replications", "1e15", "--threads", 1, "--checkpoint", path]
    with rarenet.start(*line, *endless) as process:
        wait_for(lambda: saved_count(path) >= (1 if stop == signal.SIGKILL else 0))
        time.sleep(0.3)
        process.send_signal(stop)
    assert saved_count(path) > 0
    line += ["--replications", saved_count(path) + 5001]
    assert digits(rarenet.json(*line, "--checkpoint", path)) == digits(rarenet.json(*line))


@pytest.mark.parametrize("method", ["auto", "gs", "exact"])
def test_a_run_with_no_time_still_prints_its_result_and_bounds(rarenet, generated, method):
    wide = generated("fed-grid:20x20", "--link-q", 0.1)
    result = rarenet.json("estimate", wide, "--method", method, "--time-limit", 1e-6, "--curve")
    assert (result["stopped_by"], result["trusted"]) == ("time_limit", False)
    assert result["bounds"][0] < 1e-17 < result["bounds"][1]


def test_a_tighter_target_extends_a_finished_run(rarenet, tmp_path):
    path = tmp_path / "run.checkpoint"
    line = ["estimate", rarenet.backbone, "--method", "turnip", "--rel-error"]
    loose = rarenet.json(*line, 0.05, "--checkpoint", path)
    assert digits(rarenet.json(*line, 0.05, "--checkpoint", path)) == digits(loose)
    tight = rarenet.json(*line, 0.02, "--checkpoint", path)
    assert digits(tight) == digits(rarenet.json(*line, 0.02))
    assert saved_count(path) == tight["replications"] > loose["replications"]


def test_a_foreign_or_damaged_checkpoint_is_left_untouched(rarenet, tmp_path):
    path = tmp_path / "run.checkpoint"
    line = ["estimate", rarenet.backbone, "--method", "pmc", "--replications", 5000]
    rarenet.json(*line, "--checkpoint", path)
    good = path.read_text()
    for text, options, expected in [
        (good, ["--terminals", "Paris,Rome"], "another model"),
        (good, ["--seed", 2], "--seed 1"),
        (good[:-20], [], "damaged"),
        (good.replace('"count": ', '"count": 1'), [], "damaged"),
        (good.replace('"version": 1', '"version": 2'), [], "does not know"),
        ("my notes", [], "not a rarenet checkpoint"),
    ]:
        path.write_text(text)
        done = rarenet.run(*line, *options, "--checkpoint", path)
        assert (done.returncode, done.stdout) == (2, "")
        assert expected in done.stderr
        assert path.read_text() == text


@pytest.mark.parametrize("option", ["--report", "--checkpoint"])
def test_a_file_that_cannot_be_written_still_gives_the_estimate(rarenet, tmp_path, option):
    no_room = ["sh", "-c", 'ulimit -f 0 && exec "$@"', "sh"]
    line = ["estimate", rarenet.backbone, "--method", "turnip", "--rel-error", 0.05, option]
    for path, before in [(tmp_path / "no/such/folder", ()), (tmp_path / "out", no_room)]:
        done = rarenet.run(*line, path, "--json", before=before)
        assert done.returncode == 1
        assert f"{path}: cannot be written" in done.stderr
        assert json.loads(done.stdout)["unreliability"] > 0
    assert list(tmp_path.iterdir()) == []


def test_a_full_standard_output_is_an_error(rarenet):
    with open("/dev/full", "w") as full:
        assert rarenet.run("estimate", rarenet.backbone, stdout=full).returncode == 1


@pytest.fixture
def mpirun(rarenet):
    libraries = subprocess.run(["ldd", rarenet.path], capture_output=True, text=True).stdout
    if "libmpi" not in libraries or not shutil.which("mpirun"):
        pytest.skip("built without MPI")
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]


@pytest.mark.parametrize("method", ["turnip", "gs", "auto"])
def test_ranks_change_no_digit(rarenet, generated, mpirun, method):
    wide = generated("grid:18x18", "--link-q", 0.02)
    line = ["estimate", wide, "--method", method, "--rel-error", 0.05, "--threads", 1]
    line += ["--replications", 3000] if method == "auto" else []  # Or its bounds would suffice.
    alone = rarenet.json(*line)
    assert alone["replications"] > 0
    for ranks in "123":
        assert digits(rarenet.json(*line, before=[*mpirun, "-n", ranks])) == digits(alone)


def test_ranks_share_a_flow(rarenet, generated, mpirun):
    line = [
        "estimate",
        generated("grid:5x5", "--link-q", 0.02),
        "--link-capacity",
        1,
        "--demand",
        2,
    ]
    line += ["--method", "gs", "--replications", 9000, "--threads", 1]
    assert digits(rarenet.json(*line, before=[*mpirun, "-n", "2"])) == digits(rarenet.json(*line))


@pytest.mark.parametrize(
    ("variables", "is_refused"),
    [
        ({"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}, True),
        ({"SLURM_STEP_ID": "0", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, True),
        ({"SLURM_NTASKS": "4", "SLURM_PROCID": "2"}, True),
        ({"SLURM_NTASKS": "4", "SLURM_PROCID": "0"}, False),  # The batch script itself.
        ({"SLURM_STEP_NUM_TASKS": "1", "SLURM_NTASKS": "4"}, False),
        ({"SLURM_STEP_NUM_TASKS": "4", "RARENET_ALONE": "1"}, False),
    ],
)
def test_tasks_that_cannot_share_the_work_do_not_repeat_it(
    rarenet, tmp_path, variables, is_refused
):
    path = tmp_path / "run.checkpoint"
    line = [
        "estimate",
        rarenet.backbone,
        "--method",
        "pmc",
        "--replications",
        100,
        "--checkpoint",
        path,
    ]
    done = rarenet.run(*line, env={**os.environ, **variables})
    assert (done.returncode, path.exists()) == ((2, False) if is_refused else (0, True))
    assert ("repeat the whole run" in done.stderr) == is_refused


def test_a_rank_that_fails_ends_the_job(rarenet, mpirun):
    good = ["-n", "1", rarenet.path, "estimate", rarenet.backbone, "--method", "turnip"]
    done = rarenet.run("estimate", "/no/such/file", before=[*mpirun, *good, ":", "-n", "1"])
    assert done.returncode != 0
    assert "cannot be read" in done.stderr
