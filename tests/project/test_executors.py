"""One job, all cores and a Dask cluster give the same marks."""

import json
import subprocess
import time

import pytest

import optlabs.cli.grade  # noqa: F401 (it must load while the version is there)
from tests.project.support import PROGRAMS, RIGHT, WASTEFUL, golden_doing, grade, hand_in, refusal

distributed = pytest.importorskip("distributed")
BUSY = golden_doing("import time\nwhile time.process_time() < 0.4: pass")


def results(course):
    records = {p.stem: json.loads(p.read_bytes()) for p in course.glob("private/results/*/*.json")}
    return {
        student: ([c["score"] for c in record["result"]["checks"]], record["result"]["protection"])
        for student, record in records.items()
    }


def test_a_cluster_that_loses_a_worker_gives_the_same_marks(course):
    for number in range(8):
        hand_in(course, f"sample-0{number}", (BUSY, WASTEFUL, BUSY, RIGHT[:-9])[number % 4])
    grade(course, "--jobs", "1")
    alone = results(course)
    grade(course, "--force")
    assert len(alone) == 8
    assert results(course) == alone

    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        command = [PROGRAMS / "optlabs", "grade", "interval", "--course", course, "--force"]
        command += ["--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            victim = cluster.workers[0]
            while not cluster.scheduler.workers[victim.worker_address].processing:
                assert process.poll() is None
                time.sleep(0.01)
            subprocess.run(["kill", "-9", str(victim.pid)], check=True)
            assert "8 graded, 0 unchanged, 0 not graded" in process.stdout.read()
    assert results(course) == alone


def test_a_scheduler_of_another_release_is_refused_before_grading(course, monkeypatch):
    hand_in(course, "sample-01", RIGHT)
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        command = (
            "grade",
            "interval",
            "--course",
            course,
            "--scheduler",
            cluster.scheduler_address,
        )
        monkeypatch.setattr("optlabs.__version__", "0.9")
        assert "scheduler has optlabs 0.9" in refusal(*command)
        monkeypatch.delattr("optlabs.__version__")
        assert "scheduler has no optlabs" in refusal(*command)


def test_a_wrong_scheduler_address_is_refused(course):
    hand_in(course, "sample-01", RIGHT)
    message = refusal("grade", "interval", "--course", course, "--scheduler", "nonsense://x")
    assert "check the address" in message
