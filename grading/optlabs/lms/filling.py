"""Writing one lab's marks into an instructor's sheet. No other cell is touched."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from optlabs.core.errors import UsageError
from optlabs.core.labs import Lab
from optlabs.lms.marks import Mark, number
from optlabs.lms.sheets import Sheet, cell_at

GRADE_HEADERS = ("grade", "оценка", "bewertung", "note", "calificación", "score", "mark", "балл")
_ID_HEADER = re.compile(r"\bid|id\b|number|login|user|student|номер|логин|студент", re.IGNORECASE)
_IDENTIFIER = ("identifier", "идентификатор")
_PARTICIPANT = re.compile(r"(\D+?)\s*(\d+)")


@dataclass
class Filled:
    column: str
    count: int = 0
    warnings: list[str] = field(default_factory=list)


def _words(text: str) -> tuple[str, ...]:
    """A name or id, regardless of case, punctuation and the order of its words."""
    return tuple(sorted(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).casefold())))


def _lms_numbers(sheet: Sheet) -> tuple[str, list[str]]:
    """Which system the sheet is from, if that shows, and each row's number in that system."""
    header, body = sheet.header, sheet.body
    if "ID" in header[1:3] and "Section" in header:
        return "canvas", [cell_at(row, header.index("ID")) for row in body]
    column = next((k for k, title in enumerate(header) if title.casefold() in _IDENTIFIER), 0)
    found = [_PARTICIPANT.fullmatch(cell_at(row, column)) for row in body]
    labels = {match[1] for match in found if match}
    # A Moodle worksheet names each row "Participant 123", in the teacher's language.
    if len(labels) == 1 and labels.pop().isalpha() and len(header) >= 3:
        return "moodle", [match[2] if match else "" for match in found]
    return "", []


def _column(sheet: Sheet, lab: Lab, wanted: str | None, alone: bool, lms: str) -> int:
    header = sheet.header

    def bare(title: str) -> tuple[str, ...]:  # "Assignment: interval (Real)", "interval (4711)"
        return _words(re.sub(r"\s*\([^()]*\)$", "", title).rpartition(": ")[2])

    if wanted:
        guesses = [[k for k, title in enumerate(header) if title == wanted.strip()]]
        guesses.append([k for k, title in enumerate(header) if bare(title) == bare(wanted)])
    else:
        names = (bare(lab.name), bare(lab.title))
        guesses = [[k for k, title in enumerate(header) if bare(title) in names]]
        guesses.append([k for k, t in enumerate(header) if alone and t.casefold() in GRADE_HEADERS])
    matches = next(filter(None, guesses), [])
    if len(matches) == 1:
        return matches[0]
    if matches or wanted or lms:
        raise UsageError(
            f"Cannot tell which column is for {wanted or lab.name}. Add --lab {lab.name} and "
            f"--column with one of: {', '.join(map(repr, header))}."
        )
    width = max(map(len, sheet.rows))
    _put(sheet.rows[sheet.top], width, lab.name)
    return width


def _put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def _rows_by_name(sheet: Sheet) -> dict[tuple[str, ...], set[int]]:
    """The rows in which each id, email address or name stands, whole or over two cells."""
    id_columns = {0, *(k for k, title in enumerate(sheet.header) if _ID_HEADER.search(title))}
    index = defaultdict(set)
    for position, row in enumerate(sheet.body):
        # A number is an id only in a column of ids; elsewhere it is a mark.
        cells = [c for k, c in enumerate(row) if k in id_columns or re.search(r"[^\W\d]", c)]
        logins = [cell.partition("@")[0] for cell in cells if "@" in cell]
        for text in (*cells, *logins, *map(" ".join, zip(cells, cells[1:]))):
            index[_words(text)].add(position)
    index.pop((), None)
    return index


def _maximum(sheet: Sheet, column: int, lms: str) -> float | None:
    texts = [cell_at(row, column) for row in sheet.body if cell_at(row, 0) == "Points Possible"]
    if lms == "moodle" and re.search("max|макс|best|máx", cell_at(sheet.header, column + 1), re.I):
        texts = [cell_at(sheet.body[0], column + 1)]
    is_number = texts and re.fullmatch(r"\d+([.,]\d+)?", texts[0])
    return float(texts[0].replace(",", ".")) if is_number else None


def fill(
    sheet: Sheet, lab: Lab, marks: Sequence[Mark], wanted: str | None, alone: bool, decimal: str
) -> Filled:
    """`alone` says that no other lab goes into this sheet, so a column named Grade will do."""
    lms, numbers = _lms_numbers(sheet)
    column = _column(sheet, lab, wanted, alone, lms)
    filled, body, by_name = Filled(sheet.header[column]), sheet.body, _rows_by_name(sheet)
    maximum, best = _maximum(sheet, column, lms), max(mark.score or 0 for mark in marks)
    if maximum is not None and maximum != marks[0].out_of:
        scales = f"{lab.name} is out of {marks[0].out_of:g} and the sheet out of {maximum:g}"
        if best > maximum and (lms == "moodle" or maximum < marks[0].out_of):
            raise UsageError(f"{scales}, which {best:g} exceeds: add --out-of {maximum:g}.")
        filled.warnings.append(f"{scales}. To scale the marks, add --out-of {maximum:g}.")

    def candidates(mark: Mark) -> set[int]:
        if lms and mark.person.lms == lms and mark.person.number:
            return {k for k, found in enumerate(numbers) if found == mark.person.number}
        keys = (mark.email, mark.student, mark.person.name)
        return next(filter(None, (by_name.get(_words(key)) for key in keys)), set())

    places = {mark.student: candidates(mark) for mark in marks}
    claims = Counter(k for found in places.values() if len(found) == 1 for k in found)
    for mark in (mark for mark in marks if mark.score is not None):
        found, score = [*places[mark.student]], number(mark.score, decimal)
        if len(found) != 1 or claims[found[0]] > 1:
            why = "the match is ambiguous" if found else "no row matches"
            filled.warnings.append(f"Unmatched: {mark.student} ({score} in {lab.name}): {why}.")
        elif (old := cell_at(body[found[0]], column)).upper() == "EX":
            filled.warnings.append(f"{mark.student} is excused in the sheet, and stays so.")
        else:
            if old.strip("-") and not re.fullmatch(rf"{re.escape(score)}[.,]?0*", old):
                filled.warnings.append(f"{mark.student}: {old} in the sheet is now {score}.")
            _put(body[found[0]], column, score)
            filled.count += 1
    service = ("Points Possible", "") if lms == "canvas" else ()
    students = {k for k, row in enumerate(body) if cell_at(row, 0) not in service}
    if idle := len(students - claims.keys()):
        filled.warnings.append(
            f"Rows without a submission of {lab.name}, left as they were: {idle}."
        )
    return filled
