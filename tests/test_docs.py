"""The manual's examples run, each page in an empty folder beside a copy of data/."""

import doctest
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import rotorlab as rl

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """`sh` and `python` blocks run. A `text` block needs hardware or the user's own files."""
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if (ROOT / "data").is_dir():
        shutil.copytree(ROOT / "data", "data")
    names = {}
    for language, text in examples(page):
        if language == "python":
            exec(text, names)
            continue
        for line in text.replace("\\\n", " ").splitlines():
            words = shlex.split(line.replace("python3 scripts/run.py", "rotorlab"), comments=True)
            if words[:1] == ["rotorlab"]:
                outcome = cli(*words[1:])
                assert outcome.code == 0, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_documented_and_its_example_runs():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in rl.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
    for home in {getattr(rl, name).__module__ for name in rl.__all__}:
        assert doctest.testmod(import_module(home)).failed == 0
