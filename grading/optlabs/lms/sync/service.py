"""The functions of Moodle's web service, for one assignment."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from optlabs.core.errors import UsageError
from optlabs.lms.sync.client import Client, RequestFailed, expected_answer
from optlabs.lms.sync.responses import (
    Assignment,
    Grade,
    Json,
    Participant,
    RemoteAttempt,
    StudentPage,
)

BATCH_SIZE = 25  # Moodle builds its whole grading table for each call of a batch
RELEASED = "released"  # the state of the marking workflow in which a student sees the mark
_NO_RIGHTS = "1"  # the code of a warning
_RAW = {"moodlewssettingraw": "true"}  # texts as they are stored, with no filters applied


class AssignmentService:
    @expected_answer()
    def __init__(self, client: Client, module_id: int) -> None:
        self.client, self._can_batch = client, True
        found = [
            Assignment.of(data, int(course["id"]))
            for course in client.call("mod_assign_get_assignments")["courses"]
            for data in course["assignments"]
            if int(data["cmid"]) == module_id
        ]
        if not found:
            raise UsageError(
                f"Your courses on {client.site} have no assignment with the id {module_id}: "
                "check the lab's `moodle` address, and that you are enrolled as a teacher."
            )
        self.assignment = found[0]

    @expected_answer()
    def scale(self) -> list[str]:
        return [item.strip() for item in self._module()["scale"].split(",")]

    def has_rubric(self) -> bool:
        """A marking guide counts too. False if Moodle does not tell."""
        with suppress(UsageError), expected_answer():
            return any(area["method"] for area in self._module()["advancedgrading"])
        return False

    @expected_answer()
    def participants(self) -> list[Participant]:
        """A teacher who is limited to their own groups has to ask for each of them."""
        rows = self._participants(0)
        if not rows:
            function = "core_group_get_activity_allowed_groups"
            groups = self.client.call(function, cmid=self.assignment.module_id)["groups"]
            rows = [row for group in groups for row in self._participants(group["id"])]
        numbers = {}
        with suppress(RequestFailed):  # a non-editing teacher may not see them
            mappings = self._rows("get_user_mappings", "mappings")
            numbers = {int(row["userid"]): int(row["id"]) for row in mappings}
        people = (Participant.of(row, numbers, self.assignment.is_anonymous) for row in rows)
        # Moodle lists by name, and that order could reveal anonymous students.
        return sorted(dict.fromkeys(people), key=lambda person: int(person.number or 0))

    @expected_answer()
    def attempts(self, participants: Sequence[Participant]) -> dict[int, RemoteAttempt]:
        """By user. A team's row has the user 0, and each member has that team's attempt."""
        rows = {
            (int(row["userid"]), int(row.get("groupid") or 0)): RemoteAttempt.of(row)
            for row in self._rows("get_submissions", "submissions", **_RAW)
        }
        if self.assignment.has_teams:
            return {each.user: rows.get((0, each.group), RemoteAttempt()) for each in participants}
        own = {user: attempt for (user, _), attempt in rows.items()}
        return {each.user: own.get(each.user, RemoteAttempt()) for each in participants}

    @expected_answer()
    def extensions(self) -> dict[int, int]:
        """By user: the end of their extension, or 0."""
        rows = self._rows("get_user_flags", "userflags")
        return {int(row["userid"]): int(row.get("extensionduedate") or 0) for row in rows}

    @expected_answer()
    def unreleased(self, users: Iterable[int]) -> set[int]:
        """Those of `users` from whom a marking workflow hides their mark."""
        if not self.assignment.has_workflow:
            return set()
        rows = self._rows("get_user_flags", "userflags")
        released = {int(row["userid"]) for row in rows if row.get("workflowstate") == RELEASED}
        return set(users) - released

    @expected_answer()
    def grades(self) -> dict[tuple[int, int], Grade]:
        """By user and attempt."""
        rows = [(int(row["userid"]), Grade.of(row)) for row in self._rows("get_grades", "grades")]
        return {(user, grade.attempt): grade for user, grade in rows}

    def due_dates(self, users: Sequence[int]) -> Iterator[int | None]:
        """Each user's due date with overrides, but not extensions. None if Moodle refuses it."""
        function = "mod_assign_get_participant"
        for start in range(0, len(users), BATCH_SIZE):
            chunk = users[start : start + BATCH_SIZE]
            calls = [{"assignid": self.assignment.id, "userid": user} for user in chunk]
            for call, answer in zip(calls, self._batch(function, calls)):
                due = None
                with suppress(RequestFailed), expected_answer():
                    due = int((answer or self.client.call(function, **call))["duedate"])
                yield due

    def fixed_in_gradebook(self) -> set[int]:
        """The users whose marks the assignment cannot change. Empty if Moodle does not tell."""
        function = "gradereport_user_get_grade_items"
        with suppress(UsageError), expected_answer():
            rows = self.client.call(function, courseid=self.assignment.course_id)["usergrades"]
            return {
                int(row["userid"])
                for row in rows
                for item in row["gradeitems"]
                if item.get("cmid") == self.assignment.module_id and not item.get("outcomeid")
                if item.get("gradeisoverridden") or item.get("gradeislocked")
            }
        return set()

    @expected_answer()
    def student_page(self, user: int) -> StudentPage:
        """This is not only a read: it makes an empty submission for a user who has none."""
        function = "mod_assign_get_submission_status"
        data = self.client.call(function, assignid=self.assignment.id, userid=user, **_RAW)
        return StudentPage.of(data, self.assignment.has_teams)

    def submit_form(self, user: int, form: Mapping[str, object]) -> bool:
        """False if Moodle objects. True proves nothing: it drops some marks with no word."""
        return not self.client.call(
            "mod_assign_submit_grading_form",
            assignmentid=self.assignment.id,
            userid=user,
            jsonformdata=json.dumps(urlencode(form)),
        )

    def _module(self) -> Json:
        function = "core_course_get_course_module"
        return self.client.call(function, cmid=self.assignment.module_id)["cm"]

    def _participants(self, group: int) -> list[Json]:
        function = "mod_assign_list_participants"
        return self.client.call(function, assignid=self.assignment.id, groupid=group, filter="")

    def _rows(self, function: str, key: str, **more: str) -> list[Json]:
        fields = {"assignmentids[0]": self.assignment.id, **more}
        answer = self.client.call(f"mod_assign_{function}", **fields)
        if any(str(each.get("warningcode")) == _NO_RIGHTS for each in answer.get("warnings") or ()):
            raise RequestFailed(
                "Moodle does not let you grade this assignment: log in as one of its teachers."
            )
        return [row for each in answer["assignments"] for row in each[key]]

    def _batch(self, function: str, calls: Sequence[Json]) -> list[Any]:
        """The answer to each call, or None for one that has to be made alone."""
        answers, batcher = [], "tool_mobile_call_external_functions"
        if self._can_batch and len(calls) > 1:
            fields = {}
            for k, call in enumerate(calls):
                fields[f"requests[{k}][function]"] = function
                fields[f"requests[{k}][arguments]"] = json.dumps(call)
            try:
                with expected_answer():
                    replies = self.client.call(batcher, **fields)["responses"]
                    answers = [None if r.get("error") else json.loads(r["data"]) for r in replies]
            except UsageError:
                self._can_batch = False
        return answers + [None] * (len(calls) - len(answers))
