"""Long calls: other threads, interrupts, cancellation and forks."""

import multiprocessing
import os
import signal
import threading

import pytest
import selvedge as sv


@pytest.fixture(scope="module")
def endless():
    """Takes minutes: every ring crosses every other."""
    rings = sv.Shape()
    for step in range(150):
        rings |= sv.torus((step % 7, step % 5, step % 3), (1, step, step * step % 17), 100, 20)
    return rings


def test_another_thread_runs_meanwhile_and_can_cancel(endless):
    started, cancel = threading.Event(), threading.Event()
    threading.Thread(target=lambda: started.wait() and cancel.set(), daemon=True).start()
    with pytest.raises(sv.CancelledError):
        endless.evaluate(progress=lambda *_: started.set(), cancel=cancel)


def test_ctrl_c_interrupts_and_the_threads_are_free_again(endless):
    # A background job starts with the signal ignored, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sv.set_threads(1)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        endless.evaluate()
    assert sv.cuboid((0, 0, 0), (1, 2, 3)).evaluate().volume == pytest.approx(6)
    sv.set_threads(0)


def test_an_exception_in_progress_ends_the_call(endless):
    with pytest.raises(ZeroDivisionError):
        endless.evaluate(progress=lambda stage, done, total: total / 0)


def test_time_limits(endless):
    with pytest.raises(TimeoutError):
        endless.evaluate(timeout=0.1)
    with pytest.raises(sv.TimeLimitError):
        sv.algebra.roots("(x + 1)^3000 + x", 20_000, timeout=0.1)


def test_a_limit_on_memory():
    globe = sv.sphere((0, 0, 0), 1000).evaluate()
    with pytest.raises(sv.MemoryLimitError):
        globe.mesh(chord=0.0005, memory=20e6)
    with pytest.raises(sv.InvalidError):
        globe.mesh(memory=-1)


def test_what_rounding_changes_is_a_warning_or_a_report(tmp_path):
    cube = sv.cuboid((0, 0, 0), (1, 1, 1))
    pair = (cube | cube.translated((1, 1, 1))).evaluate()
    document = sv.Document().add("cube", cube.evaluate()).add("pair", pair)
    for write in [lambda: pair.write(tmp_path / "a.step"), lambda: document.to_bytes("step")]:
        with pytest.warns(sv.RoundingWarning, match="rounded for STEP: non-manifold vertices split: 1") as heard:
            write()
        assert [warning.filename for warning in heard] == [__file__]
    expected = [sv.Rounding("cube", "", 1e-5), sv.Rounding("pair", "non-manifold vertices split: 1", 1e-5)]
    assert document.write_reporting(tmp_path / "a.step") == document.to_bytes_reporting("step")[1] == expected


def volume_of_cube(side):
    return sv.cuboid((0, 0, 0), (side, side, side)).evaluate().volume


def test_a_forked_child_starts_its_own_threads():
    expected = volume_of_cube(2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(volume_of_cube, (2,)).get(60) == expected
