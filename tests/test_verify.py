"""The verify command: our own outputs, other solvers', the report, and misuse."""

import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CROSSING, EFFORT, ROOT

import exactbeads as eb
from exactbeads import testing

# Over 40 different edge lengths, so that its exact forms name long sums.
SPIRAL = [[round((9 + k / 9) * f(k / 8), 2) for f in (math.cos, math.sin)] for k in range(60)]


@pytest.fixture
def verify(cli):
    Path("crossing.json").write_text(json.dumps({"points": CROSSING}))
    return lambda *arguments: cli("verify", "crossing.json", *arguments)


def words(outcome):
    return " ".join(outcome.out.split())


@pytest.mark.parametrize(
    ("problem", "goal", "conditions"),
    [
        ("crossing.json", "", ""),
        ("crossing.json", "--period 3", "--jitter 0.05"),
        ("crossing.json", "--period 2", "--tick 0.25"),
        ("crossing.json", "--beads 5", ""),
        ("crossing.json", "--window 9", ""),
        ("crossing.json", "--beads 1", ""),
        ("example:figure-eight", "", "--loop"),
        ("example:figure-eight", "", "--loop --jitter 0.1"),
        ("example:junction", "--mix 2,1", ""),
        ("example:junction", "--mix 2,0", ""),
        ("example:junction", "--mix 0,1", ""),
        ("crossing.json crossing.json", "", ""),
        ("spiral.json --separation 6", "--period 2", ""),
        ("latencies.json", "", ""),
    ],
)
def test_every_output_of_solve_verifies_as_it_is(cli, verify, problem, goal, conditions):
    Path("spiral.json").write_text(json.dumps({"points": SPIRAL}))
    Path("latencies.json").write_text('{"latencies": [1, 5, 6, 8]}')
    repeats = not any(word in goal + conditions for word in ("beads", "window", "loop"))
    timetable = "--timetable plan.csv" + " --horizon 200" * repeats
    solved = cli("solve", *f"{problem} {goal} {conditions} {timetable} --json".split())
    Path("plan.json").write_text(solved.out)
    assert ("sums" in solved.json) == ("spiral" in problem)
    for file in ("plan.json", "plan.csv"):
        for options in {conditions, ""}:
            outcome = cli("verify", *f"{problem} {file} {options} --json".split())
            assert (outcome.status, outcome.json["feasible"], outcome.json["collision"]) == (0, True, None)
            assert ("was solved with" in outcome.err) == (file == "plan.json" and options != conditions)


def test_a_collision_report_holds_what_anyone_needs_to_recheck_it(verify):
    outcome = verify("--gaps", "2.9", "--json")
    hit = outcome.json["collision"]
    time, distance, depth = (eb.Real.from_json(hit[key]) for key in ("time", "distance", "depth"))
    assert (outcome.status, hit["beads"], outcome.json["clashes"]) == (1, [0, 7], 1)
    positions = [[eb.Real.from_json(x) for x in position] for position in hit["positions"]]
    assert positions == [[5, 25 - time], [time - eb.Real("20.3"), 0]]
    assert (distance, depth) == (eb.sqrt("0.045"), eb.sqrt(2) - eb.Real("0.3"))


@settings(max_examples=30 * EFFORT)
@given(testing.degenerate_threads(), st.data())
def test_the_reported_positions_are_where_the_beads_are_at_that_time(thread, data):
    hit = eb.verify(thread, data.draw(testing.schedules(thread, kind="barely-infeasible"))).collision
    edges = list(zip(thread.points, thread.points[1:]))
    lengths = [eb.sqrt(sum((x - y) ** 2 for x, y in zip(*edge))) for edge in edges]
    steps = [eb.Real(b - a) for a, b in zip(thread.times, thread.times[1:])] if thread.times else lengths
    for release, position in zip(hit.releases, hit.positions):
        age = hit.time - release
        assert 0 <= age < thread.duration
        for (start, end), step in zip(edges, steps):
            if age < step:
                share = Fraction(age * 10**60 // step, 10**60)
                assert all(abs(a + (b - a) * share - x) < Fraction(1, 10**35) for a, b, x in zip(start, end, position))
                break
            age -= step
    assert hit.distance < thread.separation


@pytest.mark.parametrize(
    ("arguments", "status", "phrases"),
    [
        ("--gaps 3.08", 0, ["Yes, proved for 1 bead every 3.08", "may be 0.0528932 early or late", "beads 0 and 6"]),
        ("--gaps 2.9", 1, ["beads 0 and 7 collide", "At time 25.15", "1.114… from", "a real clash"]),
        ("--releases 0,sqrt(2)", 0, ["Margin None"]),
        ("--releases 3,3", 1, ["beads 0 and 1 collide", "0 apart"]),
        ("--releases 0,1.414213562373095", 1, ["4.88e-17", "a rounding slip"]),
        ("--releases 0,1.4142 --tolerance 1e-5", 1, ["Feasible No", "Within it"]),
        ("--releases 0,1.4142 --tolerance 1e-6 --repair", 1, ["Outside it", "There is none within"]),
        ("--releases 0,20 --tolerance 2 --time-limit 0", 1, ["Tolerance Unknown"]),
        ("--releases 0,1.5 --jitter 0.1", 1, ["With jitter they can leave"]),
        ("--releases 0,1.52 --tick 0.5 --repair", 1, ["1.52 is not on the tick of 0.5", "Releases 0, 1.5"]),
        ("--releases 0,1.5 --cycle-time 3 --repair", 1, ["2 beads every 3", "Verified feasible", "Gaps"]),
        ("--gaps 3.08 --optimality", 0, ["Feasible; among all schedules", "8.3% above the optimum of 2.842784991"]),
        ("--gaps 3.08 --optimality --period 1", 0, ["0.7% above the optimum"]),
        ("--gaps 2 --optimality", 1, ["too good to be true"]),
        ("--gaps 4 --optimality --time-limit 0", 1, ["which lies between"]),
    ],
)
def test_the_report(verify, arguments, status, phrases):
    outcome = verify(*arguments.split())
    assert (outcome.status, [phrase for phrase in phrases if phrase not in words(outcome)]) == (status, [])


def test_several_threads_on_the_command_line(cli):
    outcome = cli("verify", "example:junction", "--releases", "0,4", "--releases", "4.5", "--cycle-time", "9")
    assert outcome.status == 1
    assert "bead 0 of thread 0 and bead 0 of thread 1 collide" in words(outcome)


def test_a_repair_verifies_from_its_file_from_the_json_and_as_printed(verify):
    wrong = "--gaps", "1.414213562373095,4.3", "--repair"
    assert verify(*wrong, "--output", "fixed.json").status == 1
    Path("report.json").write_text(verify(*wrong, "--json").out)
    printed = words(verify(*wrong)).partition("Gaps")[2].replace(" ", "")
    assert [verify(*given).status for given in (["fixed.json"], ["report.json"], ["--gaps", printed])] == [0, 0, 0]


def test_no_file_is_written_when_there_is_no_repair(verify):
    outcome = verify("--gaps", "1", "--tolerance", "0.1", "--repair", "--output", "fixed.json", "--json")
    assert (outcome.json["repairable"], outcome.json["repaired"], Path("fixed.json").exists()) == (False, None, False)


@pytest.mark.parametrize("problem", ["crossing.json", "example:junction"])
def test_the_output_of_forbidden_is_judged_exactly_right(cli, verify, problem):
    Path("claim.json").write_text(cli("forbidden", problem, "--json").out)
    outcome = cli("verify", problem, "--intervals", "claim.json")
    assert (outcome.status, words(outcome)) == (0, "Intervals Exactly right.")


def test_wrong_intervals_are_reported_with_witnesses(verify):
    Path("claim.csv").write_text("low,high\n0,1.5\n18.7,21.5\n")
    outcome = verify("--intervals", "claim.csv", "--tolerance", "0.2", "--json")
    assert (outcome.status, outcome.json["safe"], outcome.json["within_tolerance"]) == (1, False, True)
    assert [finding["kind"] for finding in outcome.json["findings"]] == ["too-narrow", "too-wide", "too-wide"]
    assert "Beads released 18.64 apart collide" in words(verify("--intervals", "claim.csv"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "give a SCHEDULE file"),
        ("absent.csv", "absent.csv: cannot read it"),
        ("--gaps=", "the schedule is empty"),
        ("--gaps 2,0", "gap 2 must be above 0"),
        ("--gaps 2,x", "gap 2: 'x' is not a number"),
        ("--gaps 2 --releases 0", "--gaps does not combine with --releases"),
        ("--gaps 2 --cycle-time 5", "--gaps does not combine with --cycle-time"),
        ("--releases 0 --releases 2", "releases for 2 threads, and the problem has 1"),
        ("crossing.json --gaps 2", "releases for 1 thread, and the problem has 2"),
        ("crossing.json --releases 0 --releases 5 --optimality", "only a schedule with a cycle time"),
        ("--gaps 2 --tolerance -1", "tolerance must be 0 or more"),
        ("--gaps 2 --output out.json", "add --repair"),
        ("--gaps 2 --repair --output crossing.json", "this is an input"),
        ("--gaps 2 --period 2", "ask for optimality too"),
        ("--gaps 2,3 --optimality --period 3", "does not have the period 3"),
        ("--gaps 2 --loop", "ends where it starts"),
        ("--gaps 2 --loop --closed", "not exactly the lap"),
        ("--intervals x.csv --repair", "--intervals does not combine with --repair"),
        ("--intervals crossing.json", "expected a list of pairs"),
        ("crossing.json --numbers both", "numbers must be gaps or releases"),
    ],
)
def test_misuse_gets_one_message(verify, arguments, message):
    outcome = verify(*arguments.split())
    errors = [line for line in outcome.err.splitlines() if line.startswith("error: ")]
    assert (outcome.status, outcome.out, len(errors)) == (2, "", 1)
    assert message in errors[0]


def test_a_small_input_loads_no_heavy_library_and_a_schedule_may_be_piped():
    script = (
        "import sys; from exactbeads import cli;"
        "status = cli.run(['verify', 'example:hammer', '-', '--tolerance', '0.1', '--repair']);"
        "print(status, [name for name in ('numpy', 'numba', 'sympy', 'rich') if name in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", script], input="0 1.4", capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines()[-1] == "1 []"


@pytest.mark.parametrize("period", [1, 2, 3, 4])
def test_the_milp_rival_finds_the_optimum_up_to_rounding(monkeypatch, period):
    pytest.importorskip("highspy")
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.rival_milp import solve_period

    problem = eb.ForbiddenSet([(0, eb.sqrt(2)), (4, "4.5"), (9, 12)])
    answer = solve_period([(float(low), float(high)) for low, high in problem], period, time_limit=600)
    verdict = eb.verify(problem, eb.Schedule(answer.gaps), tolerance="1e-5", optimality=True, period=period)
    assert answer.optimal and verdict.within_tolerance
    assert answer.mean_gap == pytest.approx(float(verdict.optimality.bound)) == answer.lower_bound
