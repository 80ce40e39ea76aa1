"""The parts of Moodle's answers that optlabs uses. Optional fields may be absent."""

import re
from dataclasses import dataclass
from typing import Any, Self

from optlabs.core.storage import digest

Json = dict[str, Any]


@dataclass(frozen=True)
class Assignment:
    id: int
    module_id: int
    course_id: int
    name: str
    due: int  # in Unix seconds, as all times here; 0 if there is none
    maximum: float  # negative for a scale, and 0 if the assignment takes no marks
    has_teams: bool
    is_anonymous: bool
    has_workflow: bool
    notifies: bool
    takes_comments: bool
    takes_files: bool

    @classmethod
    def of(cls, data: Json, course_id: int) -> Self:
        enabled = {
            setting["plugin"]
            for setting in data.get("configs") or ()
            if (setting["subtype"], setting["name"]) == ("assignfeedback", "enabled")
            if int(setting["value"])
        }
        return cls(
            id=int(data["id"]),
            module_id=int(data["cmid"]),
            course_id=course_id,
            name=str(data.get("name", "")),
            due=int(data.get("duedate") or 0),
            maximum=float(data["grade"]),
            has_teams=bool(data.get("teamsubmission")),
            is_anonymous=bool(data.get("blindmarking")) and not data.get("revealidentities"),
            has_workflow=bool(data.get("markingworkflow")),
            notifies=bool(data.get("sendstudentnotifications", True)),
            takes_comments="comments" in enabled or "configs" not in data,
            takes_files="file" in enabled or "configs" not in data,
        )


@dataclass(frozen=True)
class Participant:
    user: int  # it would reveal an anonymous student, so it is neither stored nor shown for them
    name: str
    email: str
    number: str  # the participant number in this assignment, if Moodle tells it
    is_anonymous: bool
    group: int  # 0 is the default group
    group_name: str

    @classmethod
    def of(cls, data: Json, numbers: dict[int, int], is_anonymous: bool) -> Self:
        user, group = int(data["id"]), int(data.get("groupid") or 0)
        name, email = str(data["fullname"]), str(data.get("email") or "")
        number = numbers.get(user) or max(int(data.get("recordid") or 0), 0)
        if is_anonymous:  # a manager gets the real name after the number
            number, name, email = number or int(re.findall(r"\d+", name)[0]), "Participant", ""
        group_name = str(data.get("groupname") or (f"Group {group}" if group else "Default group"))
        return cls(user, name, email, str(number or ""), is_anonymous, group, group_name)


@dataclass(frozen=True)
class RemoteFile:
    path: str
    size: int
    time: int
    address: str

    @classmethod
    def of(cls, data: Json) -> Self:
        path = f"{data.get('filepath') or '/'}{data['filename']}".removeprefix("/")
        time = int(data.get("timemodified") or 0)
        return cls(path, int(data["filesize"]), time, str(data["fileurl"]))

    @property
    def stamp(self) -> str:
        return digest(repr((self.address, self.size, self.time)))[:16]


@dataclass(frozen=True)
class RemoteAttempt:
    """The latest submission of a student or a team. The default is one that was never begun."""

    number: int = 0
    status: str = "new"  # or draft, submitted, reopened
    time: int = 0
    files: tuple[RemoteFile, ...] = ()
    online_text: str = ""  # HTML

    @classmethod
    def of(cls, data: Json) -> Self:
        number, status = int(data.get("attemptnumber") or 0), str(data["status"])
        if status == "new":  # Moodle makes such a row whenever someone looks
            return cls(number)
        files = _files(data, "file") + _files(data, "onlinetext")
        return cls(number, status, int(data["timemodified"]), files, _text(data, "onlinetext"))

    @property
    def has_work(self) -> bool:
        return bool(self.files or self.online_text)

    @property
    def version(self) -> str:
        """Changes whenever the student hands in again."""
        return f"{self.number} {self.status} {self.time}"


@dataclass(frozen=True)
class Grade:
    """Moodle's record of marking an attempt. It exists with no mark too, as for a comment."""

    mark: float | None
    attempt: int
    time: int

    @classmethod
    def of(cls, data: Json) -> Self:
        mark = float(-1 if data.get("grade") in (None, "") else data["grade"])
        attempt, time = int(data.get("attemptnumber") or 0), int(data.get("timemodified") or 0)
        return cls(round(mark, 5) if mark >= 0 else None, attempt, time)


@dataclass(frozen=True)
class StudentPage:
    """What the assignment's page shows of one student."""

    attempt: RemoteAttempt | None
    grade: Grade | None
    shows_feedback: bool  # a marking workflow hides it from teachers too, until the release
    comment: str  # HTML
    files: tuple[RemoteFile, ...]

    @classmethod
    def of(cls, data: Json, has_teams: bool) -> Self:
        work = (data.get("lastattempt") or {}).get("teamsubmission" if has_teams else "submission")
        feedback = data.get("feedback") or {}
        return cls(
            RemoteAttempt.of(work) if work else None,
            Grade.of(feedback["grade"]) if feedback.get("grade") else None,
            bool(feedback.get("plugins")),
            _text(feedback, "comments"),
            _files(feedback, "file"),
        )


def _plugin_parts(data: Json, plugin: str, part: str) -> list[Json]:
    plugins = (each for each in data.get("plugins") or () if each["type"] == plugin)
    return [item for each in plugins for item in each.get(part) or ()]


def _files(data: Json, plugin: str) -> tuple[RemoteFile, ...]:
    areas = _plugin_parts(data, plugin, "fileareas")
    return tuple(RemoteFile.of(file) for area in areas for file in area.get("files") or ())


def _text(data: Json, plugin: str) -> str:
    fields = _plugin_parts(data, plugin, "editorfields")
    text = "".join(field.get("text") or "" for field in fields)
    return text if text.strip() else ""
