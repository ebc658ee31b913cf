"""Units, ratings, loads and columns that are easily misread, and files that must not be lost."""

import json
import shlex

import pytest
from conftest import known_answers


def check_answer(rarenet, folder, row):
    """`expected` is a value, or "refused:" or "warns:" and text that the message must hold."""
    done = rarenet.run(
        row["command"], row["file"], *shlex.split(row["arguments"]), "--json", cwd=folder
    )
    kind, _, text = row["expected"].partition(": ")
    assert done.returncode == (2 if kind == "refused" else 0), done.stderr
    if kind == "refused":
        assert text in done.stderr
    elif kind == "warns":
        assert text in " ".join(json.loads(done.stdout)["warnings"])
    else:
        assert json.loads(done.stdout)[row["key"]] == pytest.approx(float(kind), rel=1e-8, abs=0)


@known_answers("amounts")
def test_amounts_are_read_as_their_files_mean_them(rarenet, folder, row):
    check_answer(rarenet, folder, row)


@known_answers("columns")
def test_columns_are_read_as_their_files_mean_them(rarenet, folder, row):
    check_answer(rarenet, folder, row)
