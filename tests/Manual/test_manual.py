"""Runs each python block of the README and the manual, as a script of its own beside a copy of the examples.

A text block that follows one is what it must print, where ... stands for anything and spacing is free.
"""

import doctest
import re
import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\s*^```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)
PAGES = {page: page.read_text("utf-8") for page in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])}
BLOCKS = [
    pytest.param(*block.groups(), id=f"{page.name}:{text.count(chr(10), 0, block.start()) + 1}")
    for page, text in PAGES.items() for block in BLOCK.finditer(text)
]


def matches(quoted, printed):
    return doctest.OutputChecker().check_output(quoted, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)


@pytest.mark.parametrize("code, quoted", BLOCKS)
def test_the_block_runs_and_prints_what_is_quoted(code, quoted, examples, tmp_path, monkeypatch, capsys):
    shutil.copytree(examples, tmp_path / "examples")
    (tmp_path / "block.py").write_text(code, "utf-8")
    with monkeypatch.context() as inside:
        inside.chdir(tmp_path)
        runpy.run_path(str(tmp_path / "block.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert quoted is None or matches(quoted, printed), printed


def test_no_block_is_missed_and_wrong_output_fails():
    assert 0 < len(BLOCKS) == sum(len(re.findall(r"(?m)^\s*```py", text)) for text in PAGES.values())
    assert matches("P  0.14...\n", "P 0.1429\n") and not matches("P 0.15...\n", "P 0.1429\n")
