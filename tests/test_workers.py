import itertools
import os
import signal
from array import array
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
import pytest
from support import CROSSING, certified

import exactbeads as eb
from exactbeads.geometry import fast, forbidden_sets
from exactbeads.search import explore, subtrees
from exactbeads.workers import Pool

RACE = eb.ForbiddenSet([(0, "1.86022"), ("18.66685", "23.37457"), ("49.18283", "51.24923"), ("68.82319", "70.50466")])


@pytest.fixture(autouse=True)
def spread_early(monkeypatch):
    monkeypatch.setattr(explore, "SPREAD_AFTER", 50)
    monkeypatch.setattr(subtrees, "_TASK_WORK", 0)  # the least task, of 1,000 nodes
    monkeypatch.setattr(fast, "SPREAD_AFTER", 0)


@pytest.mark.parametrize("goal", [{"period": 19}, {}, {"beads": 22}, {"window": 70}, {"period": 14, "tick": "0.01"}])
def test_workers_give_the_same_value_and_the_same_answer_each_time(goal):
    alone, first, second = (
        certified(RACE, **goal),
        certified(RACE, workers=2, **goal),
        certified(RACE, workers=2, **goal),
    )
    assert first.optimal and first.certificate.value == alone.certificate.value
    assert first.schedule == second.schedule


def test_geometry_in_parts():
    thread = eb.Thread(np.random.default_rng(5).normal(size=(400, 3)).cumsum(axis=0))
    with ThreadPoolExecutor(2) as executor:
        assert forbidden_sets(thread, "fast", pool=Pool(executor, 2))[0, 0] == eb.forbidden(thread)


def test_rows_of_a_sweep():
    separations = ["1.5", 2, 3]
    rows = [eb.sweep(eb.Thread(CROSSING), separations, period=5, time_limit=None, workers=n) for n in (1, 2)]
    assert [row.mean_gap for row in rows[0]] == [row.mean_gap for row in rows[1]]


class Unreliable:
    """Runs each task at once, and spoils every third answer."""

    def __init__(self, spoil):
        self.spoil, self.count = spoil, itertools.count(1)

    def submit(self, work, *arguments):
        future = Future()
        if next(self.count) % 3:
            future.set_result(work(*arguments))
        else:
            self.spoil(future)
        return future


@pytest.mark.parametrize("spoil", [Future.cancel, lambda future: future.set_exception(ConnectionError())])
def test_lost_subtrees_are_searched_again(spoil):
    executor = Unreliable(spoil)
    assert certified(RACE, period=19, executor=executor).mean_gap == certified(RACE, period=19).mean_gap
    assert next(executor.count) > 3


def test_a_worker_that_skips_a_subtree_is_caught():
    executor = Unreliable(lambda future: future.set_result(subtrees.Answer([array("q")], [], 1)))
    with pytest.raises(eb.InternalError, match="checker refused"):
        eb.solve(RACE, period=19, time_limit=None, executor=executor)


def test_a_cluster_survives_a_killed_worker(cli, tmp_path):
    distributed = pytest.importorskip("distributed")
    expected = certified(RACE, period=25)
    shape = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**shape) as cluster, distributed.Client(cluster) as client:
        victim, inner, sent = min(client.run(os.getpid).values()), client.get_executor(pure=False), itertools.count(1)

        class Killing:
            def submit(self, *task):
                if next(sent) == 12:
                    os.kill(victim, signal.SIGKILL)
                return inner.submit(*task)

        result = certified(RACE, period=25, executor=Killing(), workers=2)
        assert next(sent) > 20
        assert (result.optimal, result.mean_gap) == (True, expected.mean_gap)
        assert victim not in client.run(os.getpid).values()
        options = ["--separation", "0.5,1", "--scheduler", cluster.scheduler_address, "--time-limit", "inf", "--json"]
        assert [row["optimal"] for row in cli("sweep", "example:hammer", *options).json["rows"]] == [True, True]
