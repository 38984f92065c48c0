"""Schedules and claimed intervals as solvers, spreadsheets and people write them."""

import json

import numpy as np
import pytest

import exactbeads as eb
from exactbeads.formats.claimed_intervals import read_intervals
from exactbeads.formats.schedules import schedule_text

GAPS = eb.Schedule(["2.9", "3.1"])
BATCH = eb.Schedule(releases=[0, "2.9", 6])
CYCLE = eb.Schedule(releases=[0, "2.9", 6], cycle_time="9.5")
TWO = eb.Schedule(releases=[[0, 6], ["2.9"]])


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "times"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('{"gaps": [2.9, 3.1]}', GAPS),
        ('{"Gaps": ["29/10", {"exact": "31/10"}], "solver": "x", "gap_to_bound": 0.1}', GAPS),
        ('{"gap": 2.9}', eb.Schedule(["2.9"])),
        ('{"gaps": [2.9, 3.1], "cycle_time": 6, "time": 0.02, "period": 2}', GAPS),
        ('{"gaps": [2.9, 3.1], "releases": [0, 2.9], "cycle_time": 6}', GAPS),
        ('{"release_times": [0, 2.9, 6], "gap": 0.01, "cycle_time": null}', BATCH),
        ('{"releases": [0, 2.9, 6], "cycleTime": 9.5}', CYCLE),
        ('{"schedule": {"starts": [0, 2.9, 6], "cycle": 9.5}}', CYCLE),
        ('{"releases": [[0, 6], [2.9]]}', TWO),
        ('[{"thread": 0, "release": 0}, {"thread": 1, "release": 2.9}, {"thread": 0, "release": 6}]', TWO),
        ('{"releases": ["0", "sqrt(2)"]}', eb.Schedule(releases=[0, eb.sqrt(2)])),
        ("[0, 2.9, 6]", BATCH),
        ("[0.  2.9\n 6. ]\n", BATCH),
        ("0 2.9 6", BATCH),
        ("0,2.9,6\n", BATCH),
        ("0; 2,9; 6", BATCH),
        ("# release\n0\n2.9\n\n6\n", BATCH),
        ("0\n2,9\n6\n", BATCH),
        ("gap\n2.9\n3.1\n", GAPS),
        ("GAP [s]\r\n2,9\r\n3,1\r\n", GAPS),
        ('Headway\n"2,9"\n"3,1"\n', GAPS),
        ("bead,release\n0,0\n1,2.9\n2,6\n", BATCH),
        ("Night shift\n\nCar;Release time (s)\nrød;0\nblå;2,9\ngrå;6\n".encode("cp1252"), BATCH),
        ("bead\tRelease\n0\t0\n1\t2.9\n2\t6\n".encode("utf-16"), BATCH),
        ("\ufeffrelease_s,time,cycle_time\n0,1,9.5\n2.9,1,9.5\n6,1,9.5\n", CYCLE),
        ("thread,bead,release\n0,0,0\n1,0,2.9\n0,1,6\n", TWO),
    ],
)
def test_forms_that_tell_what_they_hold(saved, content, expected):
    assert eb.read_schedule(saved(content)) == expected


@pytest.mark.parametrize(
    ("content", "question", "options", "expected"),
    [
        ("2.9, 3.1", "gaps or release times", {"numbers": "gaps"}, GAPS),
        ("[2.9, 3.1]", "gaps or release times", {"numbers": "releases"}, eb.Schedule(releases=["2.9", "3.1"])),
        ("6\n0\n", "gaps or release times", {"cycle_time": 9}, eb.Schedule(releases=[6, 0], cycle_time=9)),
        ("2,9", "one number or two", {"schedule_decimal": "point", "numbers": "gaps"}, eb.Schedule([2, 9])),
        ("2,9\n3,1\n", "one number or two", {"schedule_decimal": "comma", "numbers": "gaps"}, GAPS),
        ("gap\n2,900\n3,100\n", "--schedule-decimal comma or point", {"schedule_decimal": "comma"}, GAPS),
        ("x\n0\n2.9\n6\n", "add --numbers", {"numbers": "releases"}, BATCH),
        ("id,when\n1,0\n2,2.9\n3,6\n", "--schedule-column.*id, when", {"schedule_column": "WHEN"}, BATCH),
        ("gap,release\n2.9,0\n3.1,2.9\n", "both gaps and releases", {"numbers": "gaps"}, GAPS),
        ('{"gaps": [2.9, 3.1], "releases": [0, 2.9, 6]}', "both", {"numbers": "releases"}, BATCH),
        ('{"gaps": [2.9, 3.1], "cycle_time": 9.5}', "do not add up", {"numbers": "gaps"}, GAPS),
        ('{"releases": [0, 2.9, 6], "period": 9.5}', "'period' suggests", {"cycle_time": "9.5"}, CYCLE),
        ('{"releases": [0, 2.9, 6], "cycle_tme": 9.5}', "suggests", {"numbers": "releases"}, BATCH),
        ('{"releases": [0, 2.9, 6], "T": 9.5}', "suggests", {"cycle_time": "9.5"}, CYCLE),
        ("cycle,release\n1,0\n1,2.9\n1,6\n", "suggests", {"numbers": "releases"}, BATCH),
    ],
)
def test_what_could_be_read_two_ways_is_asked_about(saved, content, question, options, expected):
    with pytest.raises(eb.InputError, match=question):
        eb.read_schedule(saved(content))
    assert eb.read_schedule(saved(content), **options) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("[]", "is empty"),
        ("release\n", "is empty"),
        ('{"gaps": []}', "is empty"),
        ('{"gaps": null}', "is empty"),
        ('{"releases": [[], []]}', "is empty"),
        ('{"gaps": [2, 0]}', "gap 2 must be above 0"),
        ("gap\n2\n-1\n", "line 3: a gap must be above 0, not -1"),
        ("release\n0\nsoon\n4\n", "line 3, column release: 'soon' is not a number"),
        ("0, 1, x, 3", "number 3.*'x' is not a number"),
        ("0,1,,3", "number 3.*empty"),
        ("[0, 1, 2", "never closed"),
        ('{"releases": [0, NaN]}', "release 2: 'NaN' is not a finite number"),
        ('{"releases": [[0], [1, true]]}', "thread 1, release 2"),
        ('{"releases": [0, 1e999999999]}', "past the limit"),
        ('{"releases": 3}', "must be a list"),
        ('{"releases": [0], "cycle_time": 0}', "cycle time must be above 0"),
        ('{"gaps": [[2], [3]]}', "give releases and a cycle time"),
        ('{"gaps": [2', "line 1, column 12: not valid JSON"),
        ('{"points": [[0, 0], [1, 0]]}', 'with "gaps" or "releases"'),
        ("thread,release\n0,0\n0.5,2\n", "line 3: a thread is a whole number"),
        ("release,cycle time\n0,9\n2,8\n", "must hold one cycle time"),
        ("bead,release\n0,\n1,\n", "no column is named gap or release"),
        ('Solved in 3 s\n{"gaps": [2]}', "JSON starts on line 2"),
        ('{"gap": 0.01, "x": [0, 3]}', "no list under"),
        (b"PK\x03\x04", "save the times as CSV"),
    ],
)
def test_bad_files_get_a_message_with_the_cause_and_the_place(saved, content, message):
    with pytest.raises(eb.InputError, match=f"times: .*{message}"):
        eb.read_schedule(saved(content))


def test_threads_without_rows_are_kept_and_threads_count_from_0(saved):
    assert eb.read_schedule(saved("thread,release\n0,5\n"), threads=3).lanes == ((5,), (), ())
    with pytest.raises(eb.InputError, match="line 3: there is no thread 2; they count from 0 to 1"):
        eb.read_schedule(saved("thread,release\n1,5\n2,7\n"), threads=2)


def test_long_lists_are_read_in_bulk_to_the_same_values(saved):
    times = [k * 0.1 for k in range(300)] + [1e22, -3e-7, 12, "4.50"]
    exact = tuple(map(eb.Real, times))
    assert eb.Schedule(releases=times).releases == exact
    assert eb.Schedule(releases=np.array(times[:300])).releases == exact[:300]
    assert eb.read_schedule(saved(json.dumps({"releases": times}))).releases == exact
    with pytest.raises(eb.InputError, match="release 305"):
        eb.Schedule(releases=[*times, "1\n2"])


@pytest.mark.parametrize("schedule", [GAPS, BATCH, TWO, eb.Schedule([eb.sqrt(2), "1/3"])])
def test_a_written_schedule_reads_back_exactly(saved, schedule):
    assert eb.read_schedule(saved(schedule_text(schedule))) == schedule


@pytest.mark.parametrize(
    "content",
    [
        "[[0, 1.5], [18, 21]]",
        '{"forbidden": [[0, "3/2"], [18, 21]]}',
        "0 1.5\n18 21\n",
        "n;High;Low\n1;1,5;0\n2;21;18\n",
    ],
)
def test_claimed_intervals_in_each_form(saved, content):
    assert eb.ForbiddenSet(read_intervals(saved(content))) == eb.ForbiddenSet([(0, "1.5"), (18, 21)])


def test_one_claimed_interval_on_one_line(saved):
    assert eb.ForbiddenSet(read_intervals(saved("0,1.5\n"))) == eb.ForbiddenSet([(0, "1.5")])
