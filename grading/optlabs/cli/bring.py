"""optlabs import"""

from argparse import Namespace
from collections import Counter

from optlabs.core.labs import choose
from optlabs.core.transcripts import printable
from optlabs.course.folder import Course
from optlabs.lms.importing import import_download


def run(arguments: Namespace) -> int:
    course = Course.open(arguments.course)
    lab = choose(course.labs, arguments.lab)
    outcome = import_download(course, lab, arguments.source)
    for reason in outcome.skipped:
        print(printable(f"Skipped {reason}"))
    if outcome.late:
        print(f"Marked late by the LMS, which gives no time: {', '.join(outcome.late)}")
    counts = Counter(outcome.states.values())
    print(f"{counts['new']} new, {counts['replaced']} replaced, {counts['unchanged']} unchanged.")
    if counts["replaced"]:
        print(f"The replaced work is kept in {course.private / 'replaced' / lab.name}")
    print(f"Next: optlabs grade {lab.name} --course {arguments.course}")
    return 0
