"""Threads, progress, cancelling, Ctrl-C and panics."""

import random
import signal
import threading

import pytest

import gcdo


@pytest.fixture
def shop():
    """A job shop that has plans at once, and that no search proves optimal for hours."""
    solver, rng = gcdo.Solver(timeout=120), random.Random(1)
    machines = [solver.add_resource(f"m{number}") for number in range(20)]
    for job in range(20):
        steps = [solver.add_task(f"j{job} {step}", rng.randint(1, 99)) for step in range(20)]
        solver.add(gcdo.all_of(map(gcdo.Use, rng.sample(machines, 20), steps)))
        solver.add(gcdo.all_of(map(gcdo.Task.before, steps, steps[1:])))
    return solver


def assert_stopped_and_usable(result, solver):
    assert (result.status, len(result.tasks)) == ("feasible", 400)
    assert result.stats["seconds"] < 100
    solver.reset()
    solver.load("event a; soft 1 horizon 3; soft 2 time a >= 4")
    assert solver.minimize().status == "optimal"


def once_planned(action):
    """A callback that has another thread act as soon as there is a plan."""
    thread = threading.Thread(target=action)
    return lambda progress: progress.cost is not None and thread.ident is None and thread.start()


def test_the_callback_runs_on_the_callers_thread_and_may_cancel(shop):
    seen = []

    def watch(progress):
        assert threading.current_thread() is threading.main_thread()
        with pytest.raises(gcdo.BusyError):
            shop.add_event("meanwhile")
        if progress.objective is not None:
            seen.append(progress.objective)
            shop.cancel()

    result = shop.minimize("makespan", progress=watch)
    assert seen == sorted(seen, reverse=True) and seen[-1] >= result.objective
    assert_stopped_and_usable(result, shop)


def test_another_thread_solves_and_cancels_meanwhile(shop):
    costs = []

    def meanwhile():
        other = gcdo.Solver()
        other.load("event a; soft 3 horizon -1")
        costs.append(other.minimize().cost)
        shop.cancel()

    assert_stopped_and_usable(shop.minimize("makespan", progress=once_planned(meanwhile)), shop)
    assert costs == [3]


def test_ctrl_c_raises_with_the_best_plan(shop):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            shop.minimize("makespan", progress=once_planned(lambda: signal.raise_signal(signal.SIGINT)))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert caught.value.result is shop.last_answer
    assert_stopped_and_usable(caught.value.result, shop)


def test_a_signal_is_handled_where_there_is_no_callback(shop):
    def ring(number, frame):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, ring)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_REAL, 0.5)
            shop.minimize("makespan")
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert shop.last_answer.stats["seconds"] < 100


@pytest.mark.parametrize("threads", [1, 2])
def test_a_plain_query_lets_another_thread_run_and_cancel(shop, threads):
    done = threading.Event()

    def pester():
        while not done.wait(0.2):
            shop.cancel()

    shop.configure(threads=threads)
    threading.Thread(target=pester).start()
    try:
        assert shop.minimize("makespan").stats["seconds"] < 100
    finally:
        done.set()


def test_a_callbacks_exception_stops_the_query(shop):
    with pytest.raises(ZeroDivisionError):
        shop.minimize("makespan", progress=lambda progress: progress.cost is not None and 1 / 0)
    assert_stopped_and_usable(shop.last_answer, shop)


def test_a_querys_own_timeout_is_for_it_alone_and_an_idle_cancel_for_none(shop):
    assert shop.minimize("makespan", timeout=0).status in ("feasible", "unknown")
    shop.cancel()
    assert shop.check().status == "feasible"


def test_a_panic_is_an_exception():
    solver = gcdo.Solver()
    with pytest.raises(gcdo.InternalError, match="no goal"):
        solver._session.solve(("nonsense", None), None, None)
    assert solver.minimize().status == "optimal"


def test_an_event_cancels_however_early_it_is_set(shop):
    stop = threading.Event()
    stop.set()
    shop.add(gcdo.Horizon(1500), name="tight", weight=1)
    for answer in shop.minimize("makespan", cancel=stop), shop.why("tight", cancel=stop):
        assert answer.stop_reason == "cancelled"
    assert len(shop.run("minimize makespan; minimize makespan", cancel=stop)) == 1
    shop.retract("tight")
    stop.clear()
    result = shop.minimize("makespan", cancel=stop, progress=once_planned(stop.set))
    assert result.stop_reason == "cancelled"
    assert_stopped_and_usable(result, shop)


def test_a_result_says_why_its_query_stopped(shop):
    assert shop.minimize("makespan", timeout=0).stop_reason == "timeout"
    assert shop.check().stop_reason == "finished"

    def fail(error):
        raise error

    for error, reason in (KeyboardInterrupt, "interrupted"), (KeyError, "exception"):
        with pytest.raises(error):
            shop.minimize("makespan", progress=lambda _, error=error: fail(error))
        assert shop.last_answer.stop_reason == reason
