import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import CROSSING, SHARED, needs_shared

import exactbeads as eb
from exactbeads.cli import COMMANDS

EXACTBEADS = [sys.executable, "-m", "exactbeads"]
CROWDED = {"forbidden": [[0, "21.2743"], ["2337.004", "2416.701"], ["5782.88", "5797.89"]]}


def save(document, name="route.json"):
    Path(name).write_text(document if isinstance(document, str) else json.dumps(document))
    return name


@needs_shared
def test_the_drone_race(cli):
    route = [SHARED / "data" / "togt_drone_race.csv", "--columns", "p_x,p_y,p_z", "--separation", "1.5"]
    outcome = cli("solve", *route, "--period", 10, "--certificate", "proof.json")
    assert outcome.status == 0
    assert all(text in outcome.out for text in ("4.267483627…", "5.875388…", "Optimal", "Limited by"))
    assert "Fast engine" in cli("forbidden", *route).err
    assert cli("check", "proof.json", *route).status == 0
    assert cli("check", "proof.json", *route[:-1], "1.4").status == 1
    assert cli("verify", *route, save(cli("solve", *route, "--json").out, "best.json")).status == 0


@pytest.mark.parametrize(
    ("options", "keys"),
    [
        ([], "gaps mean_gap lower_bound"),
        (["--period", 3], "gaps mean_gap lower_bound"),
        (["--beads", 5], "releases span lower_bound"),
        (["--window", 30], "releases span upper_bound"),
        (["--loop"], "releases span upper_bound"),
        (["--mix", 2], "releases cycle_time lower_bound"),
    ],
)
def test_json_has_its_keys_and_verifies(cli, options, keys):
    outcome = cli("solve", "example:coaster", *options, "--json")
    assert set(keys.split()) <= set(outcome.json)
    assert [outcome.json[key] for key in ("optimal", "verified", "stopped")] == [True, True, None]
    assert cli("verify", "example:coaster", save(outcome.out)).status == 0
    assert "Optimal" in cli("solve", "example:coaster", *options).out


def test_json_is_the_same_for_any_name_or_engine(cli):
    route = {"points": CROSSING}
    first = cli("forbidden", save(route, "a.json"), "--json", "--engine", "fast")
    assert first.out == cli("forbidden", save(route, "b.json"), "--json", "--cross-check").out
    assert first.json["intervals"][1][1] == {"decimal": "21.4142135623730950488016887242", "exact": "20 + sqrt(2)"}


@pytest.mark.parametrize("example", ["coaster", "hammer", "figure-eight"])
def test_printed_gaps_are_feasible_as_printed(cli, example):
    printed = re.search(
        r"Gaps(.*?)\d+ gaps?,", cli("solve", f"example:{example}", "--time-limit", "inf").out, re.DOTALL
    )[1]
    gaps = [gap for gap, times in re.findall(r"([\d.]+)(?:\s+\(×(\d+)\))?", printed) for _ in range(int(times or 1))]
    assert len(gaps) > 5
    assert eb.verify(eb.read(f"example:{example}"), eb.Schedule(gaps)).feasible


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ('{"points": [[0, 0], [1e999999999, 1]]}', [], "point 2: the exponent"),
        ('{"points": [[0, 0], [NaN, 1]]}', [], "point 2: 'NaN' is not a finite number"),
        ('{"points": [[0, 0], [1, 1]], "times": [1, 0]}', [], "time runs backwards"),
        ('{"points": [[0, 0], [1, 1]]}', ["--separation", "0"], "separation must be above 0"),
        ('{"points": [[0, 0], [1, 1]]}', ["--period", "100000"], "limit"),
        ('{"points": [[0, 0], [1, 1]]}', ["--mix", "a"], "whole numbers"),
        ('{"points": [[0, 0], [1, 1]]}', ["--certificate", "no/such/folder.json"], "cannot write"),
        ('{"points": [[0, 0], [1, 1]]}', ["--certificate", "route.json"], "this is an input"),
        ('{"points": ' + "[" * 5000, [], "nested"),
        ('{"points": [[0, 0], [1, 1]', [], "line 1"),
        ("x,y\n0,0\n1,oops\n", [], "line 3"),
        ("x,y\n0,0\n1,1\n", ["--columns", "x,q"], "'q'"),
    ],
)
def test_bad_input_gets_one_line(cli, content, options, message):
    outcome = cli("solve", save(content), *options)
    errors = [line for line in outcome.err.splitlines() if line.startswith("error:")]
    assert (outcome.status, outcome.out, len(errors)) == (2, "", 1)
    assert message in errors[0]


def test_a_missing_file(cli):
    outcome = cli("forbidden", "nowhere.csv")
    assert (outcome.status, outcome.err.count("\n"), "nowhere.csv" in outcome.err) == (2, 1, True)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(cli, command):
    outcome = cli(command, "--help")
    assert outcome.status == 0
    assert f"exactbeads {command} " in outcome.out.partition("Example")[2]
    assert "--json" in outcome.out


def test_version(cli):
    assert cli("--version").out == f"exactbeads {eb.__version__}\n"


def test_a_small_input_loads_nothing_heavy_and_suits_an_ascii_terminal():
    command = [sys.executable, "-X", "importtime", "-m", "exactbeads", "solve", "example:hammer", "--period", "2"]
    done = subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}, check=True
    )
    assert "sqrt2" in done.stdout
    assert not re.findall(r"\| +(numba|numpy|sympy|rich|networkx|matplotlib)$", done.stderr, re.MULTILINE)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(tmp_path):
    screen, terminal = os.openpty()
    options = ["--time-limit", "200", "--json", "--certificate", tmp_path / "proof.json"]
    with subprocess.Popen(
        [*EXACTBEADS, "solve", save(CROWDED, tmp_path / "route.json"), *options],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"best .* bound .* gap", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, answer["stopped"], answer["verified"]) == (130, "interrupt", True)
    assert eb.check(tmp_path / "proof.json").valid
