"""The zip of feedback pages, named so that the LMS hands each to its student or group."""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from optlabs.core.labs import Lab
from optlabs.course.people.roster import Person, Roster
from optlabs.lms.canvas_feedback import CONVERTERS


def feedback_zip(
    lab: Lab, pages: Mapping[str, Path], roster: Roster, texts: Mapping[str, str]
) -> tuple[bytes, dict[str, str]]:
    """The zip of `pages`, which are by id. Also, for each id that its LMS cannot reach, the reason.

    `texts` has the same feedback as plain text, which Canvas needs.
    """
    is_from_lms = any(person.lms for person in roster.values())
    has_groups = any(person.is_group for person in roster.values())
    buffer, unreachable = io.BytesIO(), {}
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for student, page in pages.items():
            person = roster.get(student, Person(student))
            if is_from_lms and (reason := _why_unreachable(person, has_groups)):
                unreachable[student] = reason
                continue
            file, contents = f"{lab.name}-feedback.html", page.read_bytes()
            if suffix := canvas_suffix(person):
                file = f"{lab.name}-feedback{suffix}"
                contents = CONVERTERS[suffix](contents, texts[student])
            name = _entry_name(person, file) if is_from_lms else f"{student}/{file}"
            archive.writestr(name, contents)
    return buffer.getvalue(), unreachable


def canvas_suffix(person: Person) -> str:
    """The suffix that Canvas will give the feedback, if we can write a file of that type."""
    suffix = Path(person.attachment_name).suffix.lower()
    return suffix if person.lms == "canvas" and suffix in CONVERTERS else ""


def _entry_name(person: Person, file: str) -> str:
    """Both systems split the name at underscores. Canvas takes the first numbers for its ids."""
    label = " ".join(re.findall(r"[^\W_]+", person.name))[:100]
    if person.lms == "moodle":
        return f"{label}_{person.number}_assignsubmission_file/{file}"
    label = label.replace(" ", "") if re.search(r"[^\d ]", label) else "student"
    owner = f"{label}_{person.number}" if person.number else person.name  # "anon_" and an id
    return f"{owner}_{person.attachment}_{file.replace('_', '-')}"


def _why_unreachable(person: Person, has_groups: bool) -> str:
    if not person.lms:
        return "The work did not come from the LMS"
    if person.lms == "canvas" and not person.attachment:
        return "Canvas needs the id of an uploaded file. If there is one, import the download again"
    if person.lms == "moodle" and not person.number:
        return "Moodle takes no feedback zip for those who are in no group"
    if person.lms == "moodle" and has_groups and not person.is_group:
        # Their number would be taken for a group's.
        return "In a group assignment Moodle takes feedback only for whole groups"
    return ""
