"""The watchdog as it runs on Windows, which has no interval timer."""

import signal

import pytest

from optlabs.core.model.limits import Limits
from optlabs.core.model.problems import Problem
from optlabs.core.model.transcripts import Outcome
from optlabs.core.running.direct_runner import DirectRunner
from optlabs.core.running.program import Program


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True:\n        try:\n            while True: pass\n        except: pass",
        "import time\n    while True: time.sleep(0.2)",
        "from time import sleep\n    sleep(1000)",
    ],
)
def test_a_loop_is_stopped_without_a_timer(monkeypatch, body):
    monkeypatch.delattr(signal, "setitimer", raising=False)
    runner = DirectRunner(Limits(cpu_seconds=0.1, waiting_seconds=0.2))
    runner.load(Program.from_source("work.py", f"def stuck():\n    {body}\ndef fine(): return 1"))
    assert runner.run("stuck", [Problem({})])[0].outcome is Outcome.TIMED_OUT
    assert runner.run("fine", [Problem({})])[0].value == 1
