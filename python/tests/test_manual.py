"""Runs the examples of the manual's page."""

import doctest
import re
import runpy
import shutil
from pathlib import Path

import pytest

import twinstack

ROOT = Path(__file__).parents[2]
BLOCKS = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)


@pytest.mark.parametrize("block", BLOCKS, ids=map(str, range(len(BLOCKS))))
def test_an_example_runs(block, tmp_path, monkeypatch):
    for package in re.findall(r"(?m)^(?:import|from) (stormpy|aalpy)", block):
        pytest.importorskip(package)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "example.py").write_text(block, "utf-8")
    for name, value in runpy.run_path("example.py").items():
        if name.startswith("test_"):
            value()


def test_the_example_of_the_package_runs():
    assert doctest.testmod(twinstack) == (0, 5)
