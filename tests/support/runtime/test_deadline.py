"""Time limits nest, say whose they are, and interrupt nothing that does not ask."""

import pickle
import signal
import threading
import time

import cirq
import pytest

import satgrover as sg
from satgrover.support.runtime.deadline import (
    StopRequestedError,
    check_deadline,
    move_on_after,
    off_the_clock,
    shared_limit,
    stopping_at,
    time_limit,
)
from satgrover.support.runtime.threads import awaited

LONG = 120


def run_out(*limits):
    """At a known step, which a short limit on a busy machine would not be."""
    for limit in limits:
        limit.ends = 0


def test_a_time_out_names_its_limit_and_its_option():
    with (
        pytest.raises(sg.TimeLimitError, match=r"120 s ran out; raise .*count.timeout") as caught,
        time_limit(2 * LONG),
        time_limit(LONG, "count_timeout") as inner,
    ):
        run_out(inner)
        check_deadline()
    assert caught.value.limit is inner
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_limit_of_our_own_advises_no_option():
    with pytest.raises(sg.TimeLimitError, match=r"ran out$"), time_limit(LONG, None) as limit:
        run_out(limit)
        check_deadline()


def test_moving_on_swallows_only_its_own_time_out():
    with time_limit(LONG) as outer:
        with move_on_after(LONG) as inner:
            run_out(inner)
            check_deadline()
        assert inner.expired and not outer.expired
        with pytest.raises(sg.TimeLimitError) as caught, move_on_after(LONG) as inner:
            run_out(inner, outer)
            check_deadline()
        assert caught.value.limit is outer and not inner.expired


def test_a_search_does_not_take_an_enclosing_limit_for_its_own():
    with pytest.raises(sg.TimeLimitError) as caught, time_limit(LONG) as outer:
        sg.solve([[1, 2]], timeout=2 * LONG, on_start=lambda _: run_out(outer))
    assert caught.value.limit is outer


def test_a_command_s_limit_is_the_one_that_its_call_is_given():
    with shared_limit(LONG), time_limit(LONG) as first, time_limit(LONG) as second:
        assert first is second and first.shared


def test_limits_stand_still_off_the_clock():
    with time_limit(LONG) as limit:
        ends = limit.ends
        with off_the_clock():
            time.sleep(0.01)
        assert limit.ends >= ends + 0.01
        run_out(limit)
        with off_the_clock():
            check_deadline()


def test_a_user_s_sampler_is_stopped_between_calls_and_no_signal_is_used():
    finished = []

    class Slow(cirq.Simulator):
        def run_sweep(self, *arguments, **keywords):
            assert signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
            run_out(limit)
            time.sleep(0.2)
            finished.append(True)
            return super().run_sweep(*arguments, **keywords)

    with shared_limit(LONG), time_limit(LONG) as limit:
        result = sg.solve([[1], [-1], [2]], sampler=Slow(seed=1), timeout=LONG)
    assert (result.status, finished) == ("UNKNOWN", [True])


def test_awaited_work_is_left_behind_at_the_limit():
    release = threading.Event()
    with pytest.raises(sg.TimeLimitError), time_limit(0.01):
        awaited(lambda: release.wait(LONG))
    release.set()
    with time_limit(LONG), pytest.raises(ZeroDivisionError):
        awaited(lambda: 1 / 0)


def test_a_signal_to_end_outlasts_the_steps_that_have_limits_of_their_own():
    earlier = signal.getsignal(signal.SIGTERM)
    with stopping_at(signal.SIGTERM):
        with pytest.raises(StopRequestedError), move_on_after(LONG):
            signal.raise_signal(signal.SIGTERM)
            check_deadline()
        with pytest.raises(sg.TimeLimitError, match="SIGTERM told the run to end"):
            check_deadline()
    assert signal.getsignal(signal.SIGTERM) == earlier
    check_deadline()
