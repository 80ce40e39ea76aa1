"""python -m benchmarks [speed] [scaling] [executors] [startup]: each measured within one run."""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.classes import PROGRAMS, fill_course, stock_course
from optlabs.cli.common import print_table
from optlabs.core.labs import Lab, installed_labs
from optlabs.core.scoring.case_set import CASES_FORMAT, CaseSet
from optlabs.core.scoring.function_runs import FunctionRuns
from optlabs.core.storage import read_json, write_file
from optlabs.course.folder import Course
from optlabs.course.grading.records import load_record
from optlabs.parallel import all_cores
from optlabs.sandbox.supervisor import WorkerRunner
from optlabs.submissions.files import read_files
from optlabs.submissions.finding import find_submission

FLOOR_SAMPLE = 18
YARDSTICK_SAMPLE = 21


def timed(folder: Path, program: str, *arguments: str) -> tuple[float, float]:
    """Seconds by the clock, and the megabytes of the command's largest process."""
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        command = [str(PROGRAMS / program), *arguments]
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            log.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{log.read().decode()[-2000:]}")
    return seconds, usage.ru_maxrss / 1024


@contextmanager
def class_of(name: str, count: int) -> Iterator[tuple[Course, Lab]]:
    with tempfile.TemporaryDirectory() as folder:
        timed(Path(folder), "optlabs", "init", ".", "--lab", name)
        course = Course.open(Path(folder))
        fill_course(course, course.labs[name], count)
        yield course, course.labs[name]


def grade(course: Course, lab: Lab, *options: str) -> tuple[float, float]:
    return timed(course.root, "optlabs", "grade", lab.name, "--course", ".", *options)


def floor(course: Course, lab: Lab) -> float:
    """The mean CPU seconds inside a student's functions and the objectives that they call."""
    case_set = CaseSet.from_json(read_json(course.private / f"cases/{lab.name}.json", CASES_FORMAT))
    seconds, folders = 0.0, list(course.submissions(lab).values())[:FLOOR_SAMPLE]
    for folder in folders:
        with WorkerRunner(find_submission(read_files(folder), lab).program, lab.limits) as runner:
            for task in lab.tasks:
                list(FunctionRuns(task, case_set, runner, task.conditions).attempts())
        seconds += runner.seconds
    return seconds / len(folders)


def stock_seconds(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        stock_course(Path(folder), count)
        steps = ("autograde", "generate_feedback")
        return sum(timed(Path(folder), "nbgrader", step, "empty")[0] for step in steps)


def stock_seconds_each(count: int) -> float:
    """nbgrader repeats the same work for each submission, so two small classes give a large one.

    Its start-up is counted once and spread over all `count`, as that of optlabs is.
    """
    if count <= YARDSTICK_SAMPLE:
        return stock_seconds(count) / count
    sample, single = stock_seconds(YARDSTICK_SAMPLE), stock_seconds(1)
    further = (sample - single) / (YARDSTICK_SAMPLE - 1)
    return (single + (count - 1) * further) / count


def speed(labs: list[str], count: int) -> None:
    yardstick = stock_seconds_each(count)
    rows = [
        ("", "s each", "times faster", "floor, s each"),
        ("nbgrader", f"{yardstick:.3f}", "", ""),
    ]
    for name in labs:
        with class_of(name, count) as (course, lab):
            each = grade(course, lab)[0] / count
            inside = floor(course, lab)
        rows.append((name, f"{each:.3f}", f"{yardstick / each:.1f}", f"{inside:.3f}"))
    print_table(rows)


def scaling(_labs: list[str], count: int) -> None:
    rows = [("submissions", "s each", "peak MB")]
    for size in (count, 10 * count):
        with class_of("interval", size) as (course, lab):
            seconds, megabytes = grade(course, lab)
        rows.append((str(size), f"{seconds / size:.3f}", f"{megabytes:.0f}"))
    print_table(rows)


def executors(_labs: list[str], count: int) -> None:
    from distributed import LocalCluster

    rows, first = [("executor", "s each", "same marks")], None
    cluster = LocalCluster(
        n_workers=all_cores(), threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with class_of("interval", count) as (course, lab), cluster:
        for name, options in (
            ("1 job", ["--jobs", "1"]),
            ("all cores", []),
            ("Dask", ["--scheduler", cluster.scheduler_address]),
        ):
            seconds = grade(course, lab, "--force", *options)[0]
            records = [load_record(course, lab, student) for student in course.submissions(lab)]
            marks = [[check.score for check in r.result.checks] for r in records if r]
            first = first or marks
            rows.append((name, f"{seconds / count:.3f}", "yes" if marks == first else "NO"))
    print_table(rows)


def startup(labs: list[str], _count: int) -> None:
    rows = [("command", "median s of 5")]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        timed(folder, "optlabs", "kit", "kit")
        for lab in installed_labs().values():
            for place in (folder, folder / "kit"):
                write_file(place / f"{lab.name}.py", lab.solution())
        commands = [(folder, "optlabs --help"), (folder, "optlabs check interval.py")]
        for place, command in (*commands, *((folder / "kit", f"pytest {lab}.py") for lab in labs)):
            seconds = statistics.median(timed(place, *command.split())[0] for _ in range(5))
            rows.append((command, f"{seconds:.2f}"))
    print_table(rows)


def main() -> None:
    parts = {part.__name__: part for part in (speed, scaling, executors, startup)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    parser.add_argument("--lab", action="append", choices=installed_labs(), help="default: all")
    parser.add_argument("--count", type=int, default=100, help="submissions in a class")
    arguments = parser.parse_args()
    for name in set(arguments.parts) - parts.keys():
        parser.error(f"there is no part {name}: choose from {', '.join(parts)}")
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"  # nbgrader needs alembic
    for name in arguments.parts or parts:
        print(f"\n{name} ({all_cores()} cores)", flush=True)
        parts[name](arguments.lab or list(installed_labs()), arguments.count)


if __name__ == "__main__":
    main()
