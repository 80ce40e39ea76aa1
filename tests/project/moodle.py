"""Downloads and sheets in the shapes that Moodle 4.5 gives them, of a synthetic class."""

import csv
import io
import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from tests.project.support import RIGHT, optlabs, read_csv, zipped

DUE = datetime(2026, 3, 5, 23, 59)  # in UTC+3
LATE_RULE = 'due = 2026-03-05T23:59:00+03:00\n[late]\nrule = "per_day"\n'
MONTHS = "января февраля марта апреля мая июня июля августа сентября октября ноября декабря"
WORDS = {  # in English and in Russian
    "identifier": ("Identifier", "Идентификатор"),
    "name": ("Full name", "Полное имя"),
    "email": ("Email address", "Адрес электронной почты"),
    "status": ("Status", "Статус"),
    "due": ("Due date", "Последний срок сдачи"),
    "group": ("Group", "Группы"),
    "grade": ("Grade", "Оценка"),
    "maximum": ("Maximum grade", "Максимальная оценка"),
    "changeable": ("Grade can be changed", "Оценка может быть изменена"),
    "modified": ("Last modified (submission)", "Последнее изменение (ответ)"),
    "graded": ("Last modified (grade)", "Последнее изменение (оценка)"),
    "comments": ("Feedback comments", "Отзыв в виде комментария"),
    "participant": ("Participant ", "Участник"),
    "yes": ("Yes", "Да"),
    "submitted": ("Submitted for grading", "Отправлено для оценивания"),
    "draft": ("Draft (not submitted)", "Черновик (не отправлен на проверку)"),
    "reopened": ("Reopened", "Возобновлено"),
    "nothing": (
        "No submission - Assignment is overdue by: 3 days 2 hours",
        "Нет ответа на задание - Задание просрочено на: 3 дн. 2 час.",
    ),
    "late": ("{} late", "Срок выполнения закончился {} назад"),
    "extension": ("Extension granted until: {}", "Продлено до: {}"),
    "default group": ("Default group", "Группа по умолчанию"),
}
UNITS = {
    86_400: ("day", "days", "день", "дн."),
    3600: ("hour", "hours", "час.", "час."),
    60: ("min", "mins", "мин.", "мин."),
    1: ("sec", "secs", "сек.", "сек."),
}


@dataclass(frozen=True)
class Student:
    login: str
    name: str
    number: int
    code: str | None = RIGHT
    after_due: timedelta = timedelta(hours=-5)
    state: str = "submitted"
    extension: datetime | None = None
    override: datetime | None = None
    group: str = ""
    comment: str = ""


def date_text(moment, russian):
    if russian:
        return f"среда, {moment.day} {MONTHS.split()[moment.month - 1]} {moment:%Y, %H:%M}"
    return f"{moment:%A}, {moment.day} {moment:%B %Y}, {moment.hour % 12 or 12}:{moment:%M %p}"


def duration_text(seconds, russian):
    """The largest unit and the next."""
    parts = []
    for size, words in UNITS.items():
        count, seconds = divmod(seconds, size)
        if count or parts:
            parts.append(f"{count} {words[2 * russian + (count > 1)]}" if count else "")
    return " ".join(filter(None, parts[:2]))


def worksheet(students, russian=False, hours_east=0, anonymous=False, maximum=44):
    """`hours_east` is the teacher's zone, counted from UTC+3."""
    say = {key: words[russian] for key, words in WORDS.items()}

    def date(moment):
        return date_text(moment + timedelta(hours=hours_east), russian)

    def row(s):
        handed_in, status = DUE + s.after_due, [say[s.state]]
        late = int((handed_in - (s.extension or s.override or DUE)).total_seconds())
        if late > 0:
            status.append(say["late"].format(duration_text(late, russian)))
        if s.extension:
            status.append(say["extension"].format(date(s.extension)))
        return {
            "identifier": f"{say['participant']}{s.number}",
            "name": s.name,
            "email": f"{s.login}@example.com",
            "status": " - ".join([*status, "", ""]),
            "due": date(s.override or DUE),
            "group": s.group or say["default group"],
            "grade": "",
            "maximum": f"{maximum}{'.,'[russian]}00",
            "changeable": say["yes"],
            "modified": "-" if s.state == "nothing" else date(handed_in),
            "graded": "-",
            "comments": s.comment,
        }

    rows, hidden = [row(s) for s in students], ["name", "email"] if anonymous else []
    hidden += [] if any(s.override for s in students) else ["due"]
    hidden += [] if any(s.group for s in students) else ["group"]
    keys = [key for key in rows[0] if key not in hidden]
    return csv_text([[each[key] for key in keys] for each in (say, *rows)]).encode("utf-8-sig")


def gradebook_export(students, russian=False, item="interval"):
    items = [f"Assignment: Group {item} (Real)", f"Assignment: {item} (Real)"]
    items += [f"Assignment: {item} (Percentage)", f"Assignment: {item} (Feedback)"]
    header = ["First name", "Last name", "Email address", *items, "Last downloaded"]
    if russian:
        items = [f"Задание:Group {item} (Значение)", f"Задание:{item} (Значение)"]
        items += [f"Задание:{item} (Проценты)", f"Задание:{item} (Отзыв)"]
        header = ["Имя", "Фамилия", "Адрес электронной почты", *items, "Последние загруженные"]
    rows = [
        [*s.name.split(" ", 1), f"{s.login}@example.com", "-", "-", "-", "", "1773000000"]
        for s in students
    ]
    return csv_text([header, *rows]).encode()


def csv_text(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def entry(name, number, file="interval.py", flat=False):
    name = re.sub("['&]", "", name.replace("_", " "))
    owner = f"{name}_{number}" if number else name
    return f"{owner}_assignsubmission_file{'_' if flat else '/'}{file}"


def download(students, flat=False):
    return {entry(s.name, s.number, flat=flat): s.code for s in students if s.code}


def bring(course, files, sheet=None, *options, lab="interval", expect=0):
    """Import a zip of `files`, and return all that was printed."""
    (course.parent / "download.zip").write_bytes(zipped(files))
    if sheet:
        (course.parent / "worksheet.csv").write_bytes(sheet)
        options = ("--sheet", course.parent / "worksheet.csv", *options)
    source = course.parent / "download.zip"
    done = optlabs("import", lab, source, "--course", course, *options, expect=expect)
    return done.out + done.err


def export(course, *options, expect=0):
    out = course / "out.csv"
    done = optlabs("export", "--course", course, "--out", out, *options, expect=expect)
    return done.out + done.err


def fill(course, sheet, *options, expect=0):
    (course / "sheet.csv").write_bytes(sheet)
    return export(course, "--into", course / "sheet.csv", *options, expect=expect)


def filled(course, key="grade"):
    """One column of the filled worksheet, with decimal points."""
    header, *rows = read_csv(course / "out.csv")
    [column] = [k for k, title in enumerate(header) if title in WORDS[key]]
    return [row[column].replace(",", ".") for row in rows]
