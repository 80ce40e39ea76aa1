"""New gradebook files: a plain table, and the shapes that Canvas and Moodle import."""

import html
from collections.abc import Mapping, Sequence

from optlabs.course.marks import Mark
from optlabs.lms.sheets.numbers import grade_of, mark_text
from optlabs.reports.pages.standing import number
from optlabs.reports.spreadsheet import csv_bytes

Marks = Mapping[str, Sequence[Mark]]  # by lab
Rows = list[list[str]]


def _by_student(marks: Marks) -> list[tuple[Mark, list[Mark | None]]]:
    """Each student's identity, as the first mark that has an LMS number, and all their marks."""
    students: dict[str, dict[str, Mark]] = {}
    for lab, group in marks.items():
        for mark in group:
            students.setdefault(mark.student, {})[lab] = mark
    return [
        (max(own.values(), key=lambda m: bool(m.person.number)), [own.get(lab) for lab in marks])
        for _, own in sorted(students.items())
    ]


def _plain(marks: Marks, decimal: str) -> Rows:
    """The last column is there only if some lab has a scale."""
    rows = [["student", "name", "lab", "score", "max_score", "late_penalty", "remark", "grade"]]
    for lab, group in marks.items():
        for m in group:
            figures = [number(value, decimal) for value in (m.score, m.out_of, m.late_penalty)]
            rows.append([m.student, m.person.name, lab, *figures, m.remark, grade_of(m)])
    return rows if any(row[-1] for row in rows[1:]) else [row[:-1] for row in rows]


def _canvas(marks: Marks, decimal: str) -> Rows:
    rows = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *marks]]
    for who, own in _by_student(marks):
        user_id = who.person.number if who.person.lms == "canvas" else ""
        scores = [mark_text(mark, decimal) for mark in own]
        rows.append([who.person.name, user_id, "", "" if user_id else who.student, "", *scores])
    return rows


def _moodle(marks: Marks, decimal: str) -> Rows:
    rows = [["Username", "Email address", *(c for lab in marks for c in (lab, f"{lab} feedback"))]]
    for who, own in _by_student(marks):
        rows.append([who.student, who.email or (who.student if "@" in who.student else "")])
        for mark in own:
            if mark and mark.score is not None:
                rows[-1] += [mark_text(mark, decimal), html.escape(mark.remark, quote=False)]
            else:
                rows[-1] += ["", ""]
    return rows


def new_table(shape: str, marks: Marks, decimal: str, sets_points: bool = False) -> bytes:
    """With `sets_points`, Canvas's table has the row that overwrites the assignments' points."""
    rows = {"plain": _plain, "canvas": _canvas, "moodle": _moodle}[shape](marks, decimal)
    if shape == "canvas" and sets_points:
        points = (number(group[0].out_of, decimal) for group in marks.values())
        rows.insert(1, ["Points Possible", "", "", "", "", *points])
    encoding = "utf-8-sig" if shape == "plain" else "utf-8"
    return csv_bytes(rows, encoding, delimiter=";" if decimal == "," else ",")
