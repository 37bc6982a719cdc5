"""Runs the examples in the manual, each page in a folder of its own that holds the samples."""

import importlib.util
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest

from planner.cli import main
from planner.cli.arguments import parse
from planner.model.result import Result
from planner.system.samples import SAMPLES
from tests.processes import ROOT

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
PROGRAM = re.compile(r"(?:\S*inbound-planner|\S*python3? -m planner)(?: |$)(.*)")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.MULTILINE | re.DOTALL)
    return [code for language, code in found if language in languages]


def commands(page):
    lines = "\n".join(blocks(page, "sh", "bash", "console", "")).replace("\\\n", " ").splitlines()
    matches = (PROGRAM.fullmatch(line.removeprefix("$ ")) for line in lines)
    return [shlex.split(match[1].split(" >")[0], comments=True) for match in matches if match]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    shutil.copy(SAMPLES[0].path, tmp_path / "week.xlsx")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_succeed_in_order(page, folder):
    for words in commands(page):
        if parse(words).command != "serve":  # which never returns, and has tests of its own
            assert main(words) == 0, words


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, folder):
    (folder / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    subprocess.run([sys.executable, "example.py"], env=os.environ | {"PYTHONPATH": str(ROOT)}, check=True)


def test_the_json_example_has_the_keys_of_a_result():
    (example,) = blocks(ROOT / "docs" / "command-line.md", "json")
    assert list(json.loads(example)) == list(Result("valid").as_json())


def test_the_secrets_example_sets_the_password():
    (example,) = blocks(ROOT / "docs" / "team.md", "toml")
    assert list(tomllib.loads(example)) == ["INBOUND_PLANNER_PASSWORD"]


@every_page
def test_links_make_targets_and_benchmarks_exist(page):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\(([^):#]+)[)#]", re.sub(r"`[^`\n]+`", "", text))
    targets = re.findall(r"^([a-z]+):", (ROOT / "Makefile").read_text(), flags=re.MULTILINE)
    code = "\n".join([*blocks(page, "sh", "bash", "console", ""), *re.findall(r"`([^`\n]+)`", text)])
    missing = [link for link in links if not (page.parent / link).exists()]
    missing += [target for target in re.findall(r"^make ([a-z]+)", code, flags=re.MULTILINE) if target not in targets]
    missing += [name for name in re.findall(r"-m (benchmarks\.[a-z_]+)", code) if not importlib.util.find_spec(name)]
    assert not missing
