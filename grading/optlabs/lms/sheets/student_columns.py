"""Which columns of an instructor's sheet say whose row it is.

A column counts only if every word of its title speaks of the student. So "Student ID" does, and
"Partner's email" or "Checked by" does not, whatever names stand in it.
"""

import re
from collections.abc import Sequence

from optlabs.course.people.names import name_key

_STUDENT_WORDS = re.compile(
    r"(student|user|full|first|last|given|middle|family|sur|fore|net|login)?(names?|ids?|number)"
    r"|students?|participant|learner|user|login|account|e?mail|identifier|matriculation|first|last"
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
    r"|marker|parent|напарн|партн[её]р|соавтор|рецензент|провер|преподав|руковод|куратор",
    re.IGNORECASE,
)
_NOT_PEOPLE = re.compile(r"group|team|section|class|comment|групп|бригад|коммент", re.IGNORECASE)


def names_the_student(title: str) -> bool:
    words = _words(title)
    rest = [word for word in words if not _LINKING_WORDS.fullmatch(word)]
    return bool(rest) and all(
        _STUDENT_WORDS.fullmatch(word) or _NUMBER_WORDS.fullmatch(word) for word in rest
    )


def titled_columns(header: Sequence[str], headings: Sequence[str]) -> list[int]:
    """`headings` stand above the titles. Of two columns with one title, the first counts."""
    titled = [k for k, title in enumerate(header) if names_the_student(title)]
    own = [k for k in titled if not _OTHER_PEOPLE.search(headings[k])] or titled
    titles = [header[k] for k in own]
    return [own[titles.index(title)] for title in dict.fromkeys(titles)]


def may_name_the_student(title: str) -> bool:
    """For a title in words that we do not know."""
    return not (_OTHER_PEOPLE.search(title) or _NOT_PEOPLE.search(title))


def is_only_a_number(title: str) -> bool:
    return all(map(_NUMBER_WORDS.fullmatch, _words(title)))


def counts_the_rows(cells: Sequence[str]) -> bool:
    """Small whole numbers are most likely 1, 2, 3, perhaps sorted anew or with rows taken out."""
    numbers = [re.fullmatch(r"(0|[1-9]\d{0,4})\.?", cell) for cell in cells if cell[:1].isdigit()]
    is_small = all(number and int(number[1]) <= 2 * len(cells) + 30 for number in numbers)
    return is_small and 2 * len(numbers) > sum(map(bool, cells))


def _words(title: str) -> tuple[str, ...]:
    return name_key(re.sub("[#№]", " no ", re.sub(r"['’]s\b", "", title).replace("/", " ")))
