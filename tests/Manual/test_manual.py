"""Runs the README and the manual as a reader would: each page in a folder of its own, with a copy of the examples.

    ```sh             Each wick command is run. Any other must be one that a script in .ci runs.
    ```python         It is run as a script.
    ```text           Lines that the last such block must have printed, in that order. ... stands for anything.
    ```text NAME      A file to save, and likewise ```json NAME.

SnippetTests runs the csharp and fsharp blocks, and LayerTests reads the block of layers.
"""

import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "examples" / "README.md"])
BLOCK = re.compile(r"^ *```(\w*) ?(\S*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
NUMBER = r"[-+]?\d+\.\d+(?:e[-+]?\d+)?"
WICK = re.compile(r"(wick|dotnet run --project src/Cli -c Release --) (.*?)(?: > \S+)?")
SCRIPTS = "".join(path.read_text("utf-8") for path in (ROOT / ".ci").iterdir())


def is_close(quoted, printed):
    """Learned and sampled values differ a little between processors."""
    digits, _, exponent = quoted.partition("e")
    unit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return math.isclose(float(quoted), float(printed), abs_tol=max(1.01 * unit, min(2e-3 * abs(float(quoted)), 0.01)))


def is_quoted(line, printed):
    pieces = re.split(f"({NUMBER})", " ".join(line.split()))
    words = [re.escape(piece).replace(r"\.\.\.", ".*").replace(r"\ ", " *") for piece in pieces[::2]]
    found = re.fullmatch(f"({NUMBER})".join(words), " ".join(printed.split()))
    return found is not None and all(map(is_close, pieces[1::2], found.groups()))


def first_unprinted(quote, output):
    lines = iter(output.splitlines())
    quoted = filter(str.strip, quote.splitlines())
    return next((line for line in quoted if not any(is_quoted(line, printed) for printed in lines)), None)


def run(arguments, folder, may_fail=False):
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0 or (may_fail and done.returncode in (1, 2)), f"{arguments}\n{done.stderr}"
    return done.stderr + done.stdout


def run_line(line, folder, may_fail):
    if call := WICK.fullmatch(line):
        return run([*os.environ["WICK_COMMAND"].splitlines(), *shlex.split(call[2])], folder, may_fail)
    assert line in SCRIPTS, f"No script in .ci runs: {line}"
    return ""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_block_runs_and_prints_what_is_quoted(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    text = page.read_text("utf-8")
    blocks, output = BLOCK.findall(text), ""
    assert 2 * len(blocks) == text.count("```")
    for (language, name, body), (_, _, following) in zip(blocks, [*blocks[1:], ("", "", "")]):
        if name:
            (tmp_path / name).write_text(body, "utf-8")
        elif language == "sh":
            shows_failure = following.startswith(("error:", "Counterexample:"))
            lines = [line.partition(" #")[0].strip() for line in body.splitlines()]
            output = "".join(run_line(line, tmp_path, shows_failure) for line in lines)
        elif language == "python":
            (tmp_path / "block.py").write_text(body, "utf-8")
            output = run([sys.executable, "block.py"], tmp_path)
        elif language == "text":
            assert first_unprinted(body, output) is None, output
        else:
            assert language in ("csharp", "fsharp", "layers"), f"Nothing runs this block:\n{body}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("quote, is_right", [
    ("P 0.143\nlog Z ... rough", True),
    ("P 0.15", True),
    ("P 0.145", False),
    ("P 0.143 more", False),
    ("log Z -93.72 rough", False),
    ("log Z ...\nP ...", False),
])
def test_a_wrong_quote_fails(quote, is_right):
    assert (first_unprinted(quote, "  P   0.1429\n\n  log Z  -93.668  rough\n") is None) == is_right
