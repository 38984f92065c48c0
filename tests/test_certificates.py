"""certificates/version-1 holds stored samples, which every release must accept. certificates/false holds one
false proof or more for each rule of the checker, named for its hole."""

import ast
import copy
import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from support import CROSSING, EFFORT, ROOT

import exactbeads as eb
from exactbeads.formats import files
from exactbeads.formats.certificate_json import certificate_to_json, read_certificate
from exactbeads.model.problem import Conditions

FOLDER = ROOT / "tests" / "certificates"
REASONS = json.loads((FOLDER / "false-reasons.json").read_text())
CHECKER = sorted((ROOT / "exactbeads" / "checker").glob("*.py"))


def each(folder):
    return pytest.mark.parametrize("path", sorted((FOLDER / folder).glob("*.json")), ids=lambda path: path.stem)


@each("version-1")
def test_stored_certificates_check_and_are_written_back_whole(path, cli):
    outcome = cli("check", path, "--json")
    assert (outcome.status, outcome.json["valid"]) == (0, True)
    certificate = read_certificate(path)
    assert read_certificate(json.loads(json.dumps(certificate_to_json(certificate)))) == certificate


@each("false")
def test_false_proofs_break_their_rule(path, cli):
    outcome = cli("check", path, "--json")
    assert (outcome.status, outcome.json["valid"], outcome.json["reason"]) == (1, False, REASONS[path.stem])


@each("malformed")
def test_malformed_files_are_told_apart(path, cli):
    outcome = cli("check", path)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


def test_a_certificate_is_about_one_problem():
    certificate = eb.solve(eb.Thread(CROSSING), period=2).certificate
    assert eb.check(certificate, eb.Thread(CROSSING)).valid
    assert eb.check(certificate, eb.Thread(CROSSING, "0.9")).reason == "it is about another problem"


def test_conditions_must_be_the_problems_own():
    certificate = eb.solve(eb.ForbiddenSet.from_latencies([2, 3]), period=1).certificate
    assert (
        eb.check(replace(certificate, conditions=Conditions())).reason == "the conditions are not those of the problem"
    )


def test_every_rule_has_a_false_certificate():
    shown = " ".join([*REASONS.values(), (ROOT / "tests" / "test_certificates.py").read_text()])
    calls = [node for path in CHECKER for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Call)]
    messages = [call.args[-1] for call in calls if getattr(call.func, "id", "") in ("require", "FalseProofError")]
    rules = [message.value for message in messages if isinstance(message, ast.Constant)]
    assert len(rules) > 30
    assert [rule for rule in rules if rule not in shown] == []


def test_work_on_states_is_bounded(monkeypatch):
    monkeypatch.setattr("exactbeads.checker.rules.MAX_STATE_WORK", 5)
    assert "the tables of states are too large" in eb.check(FOLDER / "version-1" / "latencies.json").reason


def test_the_checker_uses_no_assert_and_no_float():
    for node in (node for path in CHECKER for node in ast.walk(ast.parse(path.read_text()))):
        assert not isinstance(node, ast.Assert)
        assert getattr(node, "id", "") not in ("float", "eval", "exec")
        assert not isinstance(getattr(node, "value", None), float)


def test_the_same_verdicts_under_python_O():
    script = "import sys, exactbeads; print(*(int(exactbeads.check(path).valid) for path in sys.argv[1:]), sep='')"
    true, false = (list((FOLDER / folder).glob("*.json")) for folder in ("version-1", "false"))
    done = subprocess.run(
        [sys.executable, "-O", "-c", script, *true, *false], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "1" * len(true) + "0" * len(false)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 12)):
            yield from places(value[key], (*path, key))


def changed(value, draw):
    options = [None, 0, -1, 10**30, True, "", [], {}, "all", "period", "sqrt(2)", "1/3", 1.5]
    if isinstance(value, bool):
        options += [not value] * 20
    elif isinstance(value, int):
        options += [value + 1, value - 1, -value, 2 * value] * 10
    elif isinstance(value, str):
        options += [f"{value} + 1/1000", f"{value} - 1/1000", f"{value} + 1/{10**40}", f"{value} - 1/{10**40}"] * 10
    elif isinstance(value, list) and value:
        options += [value[1:], value[:-1], value[::-1], value + value[-1:]] * 5
    return draw.choice(options)


@each("version-1")
def test_whatever_survives_a_random_change_is_still_true(path):
    original, draw = json.loads(path.read_text()), random.Random(path.stem)
    fields, refused, optima = list(places(original))[1:], 0, {}
    fields += [field for field in fields if field[0] == "claim"] * 5
    for _ in range(150 * EFFORT):
        document = holder = copy.deepcopy(original)
        *parents, key = draw.choice(fields)
        for parent in parents:
            holder = holder[parent]
        holder[key] = changed(holder[key], draw)
        try:
            accepted = eb.check(document).valid
        except eb.InputError:
            accepted = False
        refused += not accepted
        if accepted:
            made = read_certificate(document)
            goal, terms = made.goal, {"tick": made.conditions.tick, "jitter": made.conditions.jitter}
            terms["loop"] = goal.kind == "loop"
            size = (
                {}
                if goal.kind in ("all", "loop")
                else {
                    goal.kind: goal.window
                    if goal.kind == "window"
                    else goal.counts
                    if goal.kind == "mix"
                    else goal.counts[0]
                }
            )
            if (asked := (made.problem, goal, made.conditions)) not in optima:
                optima[asked] = eb.solve(made.problem, time_limit=None, **terms, **size).certificate.value
            assert min(made.value, made.bound) <= optima[asked] <= max(made.value, made.bound)
            assert (made.bound <= optima[asked]) != goal.counts_beads or made.bound == optima[asked]
            assert eb.verify(made.problem, made.schedule, **terms).feasible
    assert refused > 50


def test_a_certificate_is_written_whole_or_not_at_all(tmp_path, monkeypatch):
    path = tmp_path / "proof.json"
    result = eb.solve(eb.Thread(CROSSING), period=2, certificate=path)
    before = path.read_bytes()

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(files.os, "fsync", full_disk)
    with pytest.raises(eb.InputError, match="No space left"):
        eb.write_certificate(replace(result.certificate, proof=()), path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
