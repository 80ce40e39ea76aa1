"""Reading a course's submissions, earlier years' and the lab's own texts, and comparing them."""

import re
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.core.model.transcripts import printable
from optlabs.core.stubs import top_level
from optlabs.core.translation import in_every_language
from optlabs.course.folder import Course
from optlabs.course.grading.records import load_record
from optlabs.course.people.roster import load_roster
from optlabs.similar.evidence import Census, Overlap
from optlabs.similar.works import Work, phrases
from optlabs.submissions.conclusions import latest_conclusions
from optlabs.submissions.documents import Document
from optlabs.submissions.files import Files, Unreadable, read_files
from optlabs.submissions.finding import find_submission

SIMILAR_FORMAT = 1
_FENCED = re.compile(r"^```.*\n([\s\S]*?)^```", re.MULTILINE)


@dataclass(frozen=True)
class Findings:
    lab: Lab
    works: Sequence[Work]
    pairs: Sequence[Overlap]
    like_reference: Sequence[Overlap]
    skipped: dict[str, str]  # why each of these could not be compared
    near_misses: Sequence[Overlap] = ()  # the strongest pairs that fall short of `pairs`

    def to_json(self) -> dict[str, Any]:
        def grounds(match: Overlap) -> dict[str, Any]:
            kinds = [kind.value for kind in match.kinds]
            return {"strength": round(match.bits), "share": round(match.share, 2), "in": kinds}

        def pairs(matches: Sequence[Overlap]) -> list[dict[str, Any]]:
            return [{"students": [w.name for w in m.works], **grounds(m)} for m in matches]

        return {
            "format": SIMILAR_FORMAT,
            "lab": self.lab.name,
            "compared": len(self.works),
            "pairs": pairs(self.pairs),
            "near_misses": pairs(self.near_misses),
            "like_reference": [
                {"student": m.first.name, **grounds(m)} for m in self.like_reference
            ],
            "skipped": [{"student": name, "why": why} for name, why in self.skipped.items()],
        }


def compare_class(course: Course, lab: Lab, earlier: Sequence[Path] = ()) -> Findings:
    roster, works, skipped = load_roster(course, lab), [], course.misnamed(lab)
    for folder in {path.resolve(): path for path in earlier}.values():
        works += _earlier_works(folder, course, lab, skipped)
    for student, path in course.submissions(lab).items():
        work = Work(student, group=(student in roster and roster[student].work) or student)
        try:
            files = _fill(work, path, lab, course.labs)
        except Unreadable as error:
            skipped[student] = str(error)
            continue
        record = load_record(course, lab, student)
        if record and record.work == files.digest():
            work.add_mistakes(record.result)
        works.append(work)
    return compare(lab, works, skipped, course.starter_documents(lab))


def compare(
    lab: Lab, works: Sequence[Work], skipped: dict[str, str], starters: Sequence[Document] = ()
) -> Findings:
    reference = Work("the reference", is_earlier=True)
    reference.add_code([lab.solution()], lab.points, "")
    for answer in dict.fromkeys(in_every_language(lambda: lab.answer)):
        reference.add_answer(answer)
    census = Census(works)
    given = frozenset[int]().union(*in_every_language(lambda: _given(lab, starters)))
    pairs, near_misses = census.pairs(given | reference.keys)
    return Findings(lab, works, pairs, census.followers(reference, given), skipped, near_misses)


def _given(lab: Lab, starters: Sequence[Document]) -> frozenset[int]:
    """The features of what every student was handed: stubs, notebook, handout and question."""
    handout, template, work = lab.text(lab.handout_name), lab.template(), Work("")
    work.add_code([template], top_level(template), "")
    sources = [block.source for document in starters for block in document.blocks]
    for code in (*_FENCED.findall(handout), *sources):
        work.add_code([f"def example():\n{textwrap.indent(code, ' ')}"], ["example"], "")
    texts = (handout, template, lab.question, *(each.free_text for each in starters))
    return work.keys | {feature.key for text in texts for feature in phrases(text)}


def _fill(work: Work, path: Path, lab: Lab, lab_names: Collection[str]) -> Files:
    """Put the submission at `path` into `work`, and return its files."""
    try:
        files = read_files(path)
        submission = find_submission(files, lab, lab_names)
        blocks, answer = submission.program.blocks, submission.document.written_answer
        sources = [*submission.program.helpers.values(), *(block.source for block in blocks)]
        work.add_code(sources, lab.points, answer)
    except OSError as error:
        raise Unreadable(f"A file cannot be opened: {error.strerror}.") from None
    except RecursionError:
        raise Unreadable("Its code is nested too deeply.") from None
    if not work.passages:
        raise Unreadable("None of the lab's functions can be read as Python.")
    work.add_answer(answer)
    for conclusion in latest_conclusions(files.contents, lab.name):
        work.add_answer(conclusion.text)
    return files


def _earlier_works(folder: Path, course: Course, lab: Lab, skipped: dict[str, str]) -> list[Work]:
    """The works in another year's folder. Those that cannot be read are added to `skipped`."""
    works = []
    for name, path in _earlier_submissions(folder, course, lab).items():
        work = Work(printable(f"{folder.as_posix()}/{name}"), is_earlier=True)
        try:
            _fill(work, path, lab, course.labs)
            works.append(work)
        except Unreadable as error:
            skipped[work.name] = str(error)
    if not works:
        raise UsageError(
            f"{folder} holds no work on {lab.name}: give --earlier a course, "
            "or a folder with one file or folder for each student."
        )
    return works


def _earlier_submissions(folder: Path, course: Course, lab: Lab) -> dict[str, Path]:
    """Each student's work in a course, in its submitted/, or in a folder of files or folders."""
    if not folder.is_dir():
        raise UsageError(f"{folder} is not a folder: check the path, and unpack it if it is a zip.")
    root = folder / "submitted" if (folder / "submitted").is_dir() else folder
    if root.resolve().is_relative_to((course.root / "submitted").resolve()):
        raise UsageError(f"{folder} is this class itself: give --earlier another year's folder.")
    entries = [path for path in sorted(root.iterdir()) if not path.name.startswith(".")]
    by_lab = {path.name: path / lab.name for path in entries if (path / lab.name).is_dir()}
    return by_lab if by_lab or root != folder else {path.name: path for path in entries}
