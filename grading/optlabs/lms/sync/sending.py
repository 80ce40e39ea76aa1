"""Sending one student's mark and feedback: look, write what differs, and read it back."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from optlabs.lms.sync.client import RequestFailed
from optlabs.lms.sync.fetching import progress
from optlabs.lms.sync.journal import Delivery, History, Journal, short_digest
from optlabs.lms.sync.planning import (
    HANDED_IN_AGAIN,
    Choices,
    MoodleScale,
    Outgoing,
    SyncOutcome,
    comment_digest,
)
from optlabs.lms.sync.responses import Grade, RemoteFile, StudentPage
from optlabs.lms.sync.service import RELEASED, AssignmentService
from optlabs.reports.pages.standing import number

_COMMENT = "assignfeedbackcomments_editor"
_HTML_FORMAT = 1


@dataclass
class _Change:
    """What has to be written so that Moodle holds `delivery`. All else is left out of the form."""

    delivery: Delivery
    comment: str = ""
    files: dict[str, bytes] = field(default_factory=dict)  # all of them: an upload replaces all
    is_alone: bool = True  # Moodle has no feedback but ours
    notes: list[str] = field(default_factory=list)

    def keep(self, note: str) -> None:
        """Leave something of a person's in place, and say so."""
        self.is_alone = False
        self.notes.append(note)


class Sender:
    def __init__(
        self,
        service: AssignmentService,
        journal: Journal,
        scale: MoodleScale,
        page_name: str,
        choices: Choices,
    ) -> None:
        self._service, self._journal, self._scale = service, journal, scale
        self._assignment, self._page_name, self._choices = service.assignment, page_name, choices
        self._grades, self._has_written_since = service.grades(), False
        self._unreleased: set[int] = set()  # users
        self._uploads: dict[str, int] = {}  # by the digest of their files: a team shares one
        self.sent = SyncOutcome()

    def send(self, items: Sequence[Outgoing]) -> None:
        """The outcome goes into `sent`. An error that concerns the whole site is raised."""
        users = [item.person.user for item in items]
        self._unreleased = self._service.unreleased(users)
        for item in progress(items, "Sending"):
            try:
                self._send(item, self._look(item))
            except RequestFailed as error:
                self.sent.failed[item.student] = str(error)
        # The state of the marking workflow is read back in one request for all.
        unreleased = self._service.unreleased(users) if self._choices.release else set()
        for item in self.sent.changed:
            if item.person.user in unreleased:
                self.sent.failed[item.student] = "Moodle did not release the mark: do it there."

    def _look(self, item: Outgoing, is_read_back: bool = False) -> StudentPage:
        """The student's page, with the record of the mark even where the page leaves it out."""
        page, attempt = self._service.student_page(item.person.user), item.delivery.attempt
        if page.grade and page.grade.attempt == attempt:
            return page
        hides_marks = self._assignment.has_workflow or self._assignment.is_anonymous
        if self._has_written_since and (is_read_back or hides_marks):
            self._grades, self._has_written_since = self._service.grades(), False
        return replace(page, grade=self._grades.get((item.person.user, attempt)))

    def _send(self, item: Outgoing, before: StudentPage, has_released: bool = False) -> None:
        history, wanted = item.history, item.delivery
        if before.attempt and before.attempt.version != wanted.version:
            self.sent.held[item.student] = HANDED_IN_AGAIN
            return
        if objection := item.objection(_mark(before.grade), self._scale):
            self.sent.held[item.student] = objection
            return
        history.settle(before.grade)
        last, is_unreleased = history.confirmed, item.person.user in self._unreleased
        if is_unreleased and not before.shows_feedback:
            change = self._change_unseen(item, before.grade)
        else:
            change = self._change_seen(item, before)
        is_new = _mark(before.grade) != wanted.mark or bool(last and last.version != wanted.version)
        releases = is_unreleased and self._choices.release

        after, writes = before, is_new or releases or change.comment or change.files
        if writes:
            is_news_to_student = releases or (is_new and not is_unreleased)
            after = self._write(item, change, releases, is_news_to_student)
        history.confirm(change.delivery, after.grade)
        history.is_alone = change.is_alone
        if change.files:
            history.page_stamp = "".join(f.stamp for f in after.files if f.path == self._page_name)
        self._journal.save()
        if releases:
            self._unreleased.discard(item.person.user)
        if releases and change.delivery != wanted and after.shows_feedback:
            self._send(item, after, has_released=True)  # now the feedback can be seen
            return
        (self.sent.changed if writes or has_released else self.sent.unchanged).append(item)
        self.sent.notes += [(item.student, note) for note in change.notes]

    def _change_seen(self, item: Outgoing, shown: StudentPage) -> _Change:
        wanted, history, change = item.delivery, item.history, _Change(item.delivery)
        comment = comment_digest(shown.comment)
        is_ours = comment in ("", wanted.comment, item.exported_comment, *history.contents)
        if not (is_ours or item.may_overwrite):
            change.keep("The comment that someone wrote in Moodle stays.")
        elif comment != wanted.comment:
            change.comment = item.comment
        others = [file for file in shown.files if file.path != self._page_name]
        change.is_alone &= not others
        if not item.page:
            return change
        page = self._page_digest(history, shown)
        # Until a page is sent from here, one of this name is taken to be from `optlabs feedback`.
        is_first = not (history.confirmed and history.confirmed.page)
        if not (page in ("", wanted.page, *history.contents) or is_first or item.may_overwrite):
            change.keep(f"Someone has changed {self._page_name} in Moodle, and it stays.")
        elif page != wanted.page:
            change.files = {file.path: self._download(file) for file in others}
            change.files[self._page_name] = item.page.read_bytes()
        return change

    def _page_digest(self, history: History, shown: StudentPage) -> str:
        file = next((file for file in shown.files if file.path == self._page_name), None)
        if file and file.time and file.stamp == history.page_stamp and history.confirmed:
            return history.confirmed.page
        return short_digest(self._download(file)) if file else ""

    def _download(self, file: RemoteFile) -> bytes:
        return self._service.client.download(file.address, file.size)

    def _change_unseen(self, item: Outgoing, grade: Grade | None) -> _Change:
        """The feedback cannot be read. It is ours only if nobody else has touched the record."""
        history, wanted = item.history, item.delivery
        is_untouched = grade and history.is_alone and grade.time == history.time
        if is_untouched and history.confirmed == wanted:
            return _Change(wanted)
        if grade and not is_untouched and not item.may_overwrite:
            change = _Change(wanted.without_feedback())
            change.keep(
                "Moodle hides any feedback that someone else gave until the mark is released, "
                "so the comment and the page wait for a sync after that."
            )
            return change
        files = {self._page_name: item.page.read_bytes()} if item.page else {}
        return _Change(wanted, item.comment, files)

    def _write(
        self, item: Outgoing, change: _Change, releases: bool, is_news_to_student: bool
    ) -> StudentPage:
        """Returns what Moodle holds afterwards, or raises if that is not what was sent."""
        user, history, delivery = item.person.user, item.history, change.delivery
        notify = self._assignment.notifies if self._choices.notify is None else self._choices.notify
        form: dict[str, object] = {
            "grade": number(delivery.mark),
            "attemptnumber": delivery.attempt,
            "applytoall": 0,  # each member of a team may have a colleague's mark
            "sendstudentnotifications": int(notify and is_news_to_student),
        }
        if releases:
            form["workflowstate"] = RELEASED
        if change.comment:
            form |= {f"{_COMMENT}[text]": change.comment, f"{_COMMENT}[format]": _HTML_FORMAT}
        if change.files:
            form[f"files_{user}_filemanager"] = self._upload(change.files)
        history.begin(delivery, change.is_alone)
        self._journal.save()

        self._has_written_since = True
        is_accepted = self._service.submit_form(user, form)
        after = self._look(item, is_read_back=True)
        if not is_accepted or _mark(after.grade) != delivery.mark:
            raise RequestFailed(
                f"Moodle did not take the mark {self._scale.text(delivery.mark)}: check that it "
                "is not overridden or locked in Moodle's gradebook, and run the same command again."
            )
        if after.shows_feedback or not self._assignment.has_workflow:
            _check_feedback(change, after)
        return after

    def _upload(self, files: dict[str, bytes]) -> int:
        key = repr([(path, short_digest(data)) for path, data in files.items()])
        if key not in self._uploads:
            self._uploads[key] = self._service.client.upload(files)
        return self._uploads[key]


def _mark(grade: Grade | None) -> float | None:
    return grade.mark if grade else None


def _check_feedback(change: _Change, page: StudentPage) -> None:
    sizes = {(file.path, file.size) for file in page.files}
    lacks_file = any((path, len(data)) not in sizes for path, data in change.files.items())
    if lacks_file or (change.comment and not comment_digest(page.comment)):
        raise RequestFailed(
            "Moodle took the mark, but dropped feedback: check that the assignment's feedback "
            'types include "Feedback comments" and "Feedback files".'
        )
