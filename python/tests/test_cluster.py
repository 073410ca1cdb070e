"""Many models, here and on a local cluster that loses a worker."""

import os
import signal
import sys
from pathlib import Path

import cloudpickle
import dask
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin, WorkerPlugin
from selvedge import InvalidError, Model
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


class Poison(WorkerPlugin):
    """Makes the part `m3.r` end the process of any worker that takes it."""

    def setup(self, worker):
        run = Model._run

        def poisoned(model, assembly, selection, only, *rest):
            if any(model.parts()[index].name == "m3.r" for index in only):
                os._exit(1)
            return run(model, assembly, selection, only, *rest)

        Model._run = poisoned


def test_a_part_that_kills_its_worker_fails_no_part_that_shared_it(paths):
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    settings = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    # The first death makes Dask give up on every task that the worker held.
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(**settings) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(Poison())
        (moons,) = evaluate_models(paths[:1], client)
    (expected,) = evaluate_models(paths[:1])
    differing = [(part.name, part.status) for part, other in zip(moons.parts, expected.parts) if part != other]
    assert differing == [("m3.r", "failed")]


def test_what_rounding_changes_is_among_a_parts_warnings(tmp_path):
    (tmp_path / "pair.asc").write_text(
        "put box arb8 V1 {0 0 0} V2 {1 0 0} V3 {1 1 0} V4 {0 1 0} V5 {0 0 1} V6 {1 0 1} V7 {1 1 1} V8 {0 1 1}\n"
        "put pair comb region yes tree {u {l box} {l box {1 0 0 1  0 1 0 1  0 0 1 1  0 0 0 1}}}"
    )
    (pair,) = evaluate_models([tmp_path / "pair.asc"], formats=["step", "stl"])[0].parts
    assert (pair.warnings, pair.uncertainty) == (("rounded for STEP: non-manifold vertices split: 1",), 1e-5)
