"""The manual's examples run. Each page runs from top to bottom in one empty folder.

```pycon           a doctest
```python          a script that must not raise
```console         lines after "$ " run in bash; what follows is their output, with ... for anything
```json NAME       (or csv, or any other kind) is saved as the file NAME
A `sh` block is not run: it is for installing and benchmarking.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(text):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, env=environment, timeout=300)
        assert "Traceback" not in done.stderr, done.stderr
        # A command that fails on purpose shows its message, which is on standard error.
        got = done.stdout if done.returncode < 2 else done.stderr
        matches = doctest.OutputChecker().check_output(expected, got, FLAGS) if expected else done.returncode == 0
        assert matches, f"$ {command}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "benchmarks").symlink_to(ROOT / "benchmarks")
    names = {"__name__": "example"}
    for kind, file, text in BLOCK.findall(page.read_text()):
        if file:
            Path(file).write_text(text)
        elif kind == "console":
            run_console(text)
        elif kind == "python":
            exec(compile(text, page.name, "exec"), names)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
