"""Interrupts Python code that computes or waits for too long, on any operating system."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from optlabs.core.translation import tr

TICK = 0.05
_sleep = time.sleep


class OutOfTime(BaseException):
    """Not an Exception, so that `except Exception` in student code lets it through."""


class Watchdog:
    """Looks at the running code on every tick. `has_stopped` is about the last call."""

    def __init__(self, waiting_seconds: float) -> None:
        self.has_stopped = False
        self._waiting_seconds = waiting_seconds
        self._caller: FrameType | None = None
        self._seconds = self._started = self._last = self._waited = 0.0

    def call(self, action: Callable[[], Any], seconds: float) -> Any:
        """Run `action` with `seconds` of CPU time. Only effective inside `watching`."""
        self.has_stopped, self._seconds, self._waited = False, seconds, 0.0
        self._started = self._last = time.thread_time()
        self._caller = sys._getframe()
        try:
            return action()
        finally:
            self._caller = None
            if sys.gettrace() is _trace_nothing:
                sys.settrace(None)

    def verdict(self, code: str) -> str:
        """Why the last call was stopped. `code` names what was called."""
        if self._waited > self._waiting_seconds:
            return tr(
                "{code} was still asleep or blocked after {seconds:g} s",
                code=code,
                seconds=self._waiting_seconds,
            )
        return tr(
            "{code} was still running after {seconds:.3g} s of CPU time",
            code=code,
            seconds=self._seconds,
        )

    @contextmanager
    def watching(self) -> Iterator[None]:
        if threading.current_thread() is not threading.main_thread():
            yield  # Python delivers signals to the main thread alone
            return
        with (_timer_ticks if hasattr(signal, "setitimer") else _thread_ticks)(self._tick):
            yield

    def _tick(self, _signal: int, frame: FrameType | None) -> None:
        if self._caller is None or frame is self._caller:
            return
        if self.has_stopped:
            # The interruption was swallowed. Raise again from inside the `except` clause.
            sys.settrace(_trace_nothing)
            while frame is not None and frame is not self._caller:
                frame.f_trace, frame = _raise_on_next_line, frame.f_back
            raise OutOfTime
        now = time.thread_time()
        # Counting ticks, not the clock, leaves out the time spent waiting for a busy CPU.
        if now - self._last < TICK / 100 and sys.gettrace() is None:
            self._waited += TICK
        self._last = now
        if now - self._started > self._seconds or self._waited > self._waiting_seconds:
            self.has_stopped = True
            raise OutOfTime


def _trace_nothing(_frame: FrameType, _event: str, _arg: Any) -> None:
    return None


def _raise_on_next_line(_frame: FrameType, event: str, _arg: Any) -> Any:
    if event == "line":
        raise OutOfTime
    return _raise_on_next_line


@contextmanager
def _timer_ticks(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    previous = signal.signal(signal.SIGALRM, handler)
    timer = signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, previous or signal.SIG_DFL)


def _sleep_in_slices(seconds: float) -> None:
    """A tick from a thread does not end a sleep, and is only noticed between two of them."""
    end = time.monotonic() + seconds
    _sleep(min(seconds, TICK))
    while (left := end - time.monotonic()) > 0:
        _sleep(min(left, TICK))


@contextmanager
def _thread_ticks(handler: Callable[[int, FrameType | None], None]) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        while not done.wait(TICK):
            _thread.interrupt_main(signal.SIGTERM)  # calls the handler; no signal is sent

    previous = signal.signal(signal.SIGTERM, handler)
    whole_sleep, time.sleep = time.sleep, _sleep_in_slices  # type: ignore[assignment]
    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
        time.sleep = whole_sleep
        signal.signal(signal.SIGTERM, previous or signal.SIG_DFL)
