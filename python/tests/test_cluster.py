"""Many models, here and on a local cluster that loses a worker."""

import os
import signal
from pathlib import Path

import pytest
from distributed import Client, LocalCluster, SchedulerPlugin
from selvedge import InvalidError
from selvedge.cluster import evaluate_models

DATA = Path(__file__).parents[2] / "data"


class KillMidway(SchedulerPlugin):
    """Kills the worker that holds the fifth result, so that finished and running tasks are both lost."""

    def __init__(self, processes):
        self.processes, self.finished = processes, 0

    def transition(self, key, start, finish, *_, **details):
        if (start, finish) == ("processing", "memory") and key.startswith("_evaluate"):
            self.finished += 1
            if self.finished == 5:
                os.kill(self.processes[details["worker"]], signal.SIGKILL)


@pytest.fixture
def paths(tmp_path):
    balls = [f"put b{x} sph V {{{x / 4} 0 0}} A {{3 0 0}} B {{0 3 0}} C {{0 0 3}}" for x in range(17)]
    moons = [f"put m{x}.r comb region yes tree {{- {{l b0}} {{l b{x}}}}}" for x in range(1, 17)]
    (tmp_path / "moons.asc").write_text("\n".join(balls + moons))
    (tmp_path / "odd.asc").write_text("put all half N {0 0 1} d 0\nput all.r comb region yes tree {l all}")
    return [tmp_path / "moons.asc", tmp_path / "missing.g", tmp_path / "odd.asc", DATA / "pillow-block.asc"]


def test_a_bad_file_or_part_costs_only_itself(paths):
    moons, missing, odd, block = evaluate_models(paths, formats=["step"])
    assert [part.status for part in moons.parts] == ["ok"] * 16 and "missing.g" in missing.error
    assert odd.parts[0].status == "unbounded"
    assert round(block.parts[0].volume) == 72981 and block.parts[0].files["step"].startswith(b"ISO-10303-21")
    with pytest.raises(InvalidError, match="iges"):
        evaluate_models(paths, formats=["iges"])


def test_two_workers_of_which_one_is_killed_give_the_results_of_one_process(paths):
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        processes = client.run(os.getpid)
        killer = KillMidway(processes)
        cluster.scheduler.add_plugin(killer)
        results = evaluate_models(paths, client, formats=["step", "stl"], chord=0.1)
        assert killer.finished > 5 and len(set(processes.values()) - set(client.run(os.getpid).values())) == 1
    assert results == evaluate_models(paths, formats=["step", "stl"], chord=0.1)
