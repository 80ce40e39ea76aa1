"""Which columns of an instructor's sheet say whose row it is.

A column counts only if every word of its title speaks of the student. So "Student ID" does, and
"Partner's email" or "Checked by" does not, whatever names stand in it.
"""

import re
from collections.abc import Callable, Sequence

from optlabs.course.people.names import name_key

_GAPS = 30  # running numbers that a short sheet may have lost
_STUDENT_WORDS = re.compile(
    r"(student|user|full|first|last|given|middle|family|sur|fore|net|login)?(names?|ids?|number)"
    r"|students?|participant|learner|user|login|account|e?mail|identifier|matriculation|first|last"
    r"|handle|nick(name)?|[usep]id|person|ник"
    r"|(vor|nach|familien|benutzer|anmelde)name|matrikel(nummer|nr)?|teilnehmer|studierender?"
    r"|nom|prénom|étudiante?|courriel|identifiant|nombre|apellidos?|alumn[oa]|estudiante|correo"
    r"|nome|cognome|sobrenome|alun[oa]|matr[ií]c[ou]la|imię|nazwisko|naam|(voor|achter)naam"
    r"|фио|фи|ф|фамилия|имя|отчество|логин|почт[аы]|идентификатор|зач[её]т\w+|билета?|шифр"
    r"|(студент|участник|слушател|пользовател|обучающ|учащ|учен)[а-я]*|піб|прізвище|імя"
)
_NUMBER_WORDS = re.compile(r"no|nr|n|number|nummer|numéro|número|номер")
_LINKING_WORDS = re.compile(
    r"of|the|and|or|e|in|full|given|middle|family|address|adresse|sis|lms|moodle|canvas|github|card"
    r"|university|school|campus|institutional|preferred|sortable|registration|roll|code|de|del|d"
    r"|famille|completo|electrónico|dirección|vollständiger|и|о|полное|адрес|электронн\w+|эл|книжк\w"
    r"|индивидуальный"
)
_OTHER_PEOPLE = re.compile(
    r"partner|pair|buddy|peer|mate|with\b|\bby\b|review|tutor|teacher|mentor|supervis|advis|grader"
    r"|marker|parent|comment|напарн|партн[её]р|соавтор|рецензент|провер|преподав|руковод|куратор"
    r"|коммент",
    re.IGNORECASE,
)
_NOT_STUDENTS = re.compile(r"group|team|section|class|групп|бригад|команд", re.IGNORECASE)


def names_the_student(title: str) -> bool:
    words = _words(title)
    rest = [word for word in words if not _LINKING_WORDS.fullmatch(word)]
    return bool(rest) and all(
        _STUDENT_WORDS.fullmatch(word) or _NUMBER_WORDS.fullmatch(word) for word in rest
    )


def student_columns(
    header: Sequence[str],
    headings: Sequence[str],
    cells: Sequence[Sequence[str]],
    has_students: Callable[[list[int]], bool],
) -> tuple[list[int], list[str]]:
    """The columns to read, and a warning if their titles leave a doubt.

    `headings` stand above the titles, and `cells` are by column. `has_students` says whether the
    given columns name anyone whom the course knows.
    """
    titled = _titled_columns(header, headings)
    counters = [k for k, title in enumerate(header) if _counts_the_rows(title, cells[k])]
    columns = [k for k in titled if k not in counters]
    if has_students(columns):
        return columns, []
    guesses = [k for k in titled if k in counters and not is_only_a_number(header[k])]
    if not any(char.isalpha() for k in columns for cell in cells[k] for char in cell):
        free = [k for k in range(len(header)) if k not in (*titled, *counters) and any(cells[k])]
        free = [k for k in free if not _OTHER_PEOPLE.search(header[k])]
        guesses += sorted(free, key=lambda k: bool(_NOT_STUDENTS.search(header[k])))
    if not guesses:
        return columns, []
    note = f'The column "{header[guesses[0]]}" was taken to say whose row it is: check that.'
    return [*columns, guesses[0]], [note]


def is_only_a_number(title: str) -> bool:
    return all(map(_NUMBER_WORDS.fullmatch, _words(title)))


def _titled_columns(header: Sequence[str], headings: Sequence[str]) -> list[int]:
    """Of two columns with one title, the first counts."""
    titled = [k for k, title in enumerate(header) if names_the_student(title)]
    own = [k for k in titled if not _OTHER_PEOPLE.search(headings[k])] or titled
    titles = [header[k] for k in own]
    return [own[titles.index(title)] for title in dict.fromkeys(titles)]


def _counts_the_rows(title: str, cells: Sequence[str]) -> bool:
    """Small whole numbers are most likely 1, 2, 3, perhaps sorted anew or with rows taken out."""
    found = [re.fullmatch(r"(0|[1-9]\d{0,3})\.?", cell) for cell in cells if cell[:1].isdigit()]
    numbers = [int(each[1]) for each in found if each]
    if len(numbers) < len(found) or 2 * len(numbers) <= sum(map(bool, cells)):
        return False
    is_a_run = len(numbers) > 1 and numbers == [*range(numbers[0], numbers[-1] + 1)]
    return max(numbers) <= 2 * len(cells) + _GAPS or (is_a_run and is_only_a_number(title))


def _words(title: str) -> tuple[str, ...]:
    return name_key(re.sub("[#№]", " no ", re.sub(r"['’]s\b", "", title).replace("/", " ")))
