"""Whom a group's submission belongs to: those who were in the group when it was imported.

A member's record holds the digest of the group's upload, which shows what it was recorded for.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from optlabs.course.people.roster import Person, Roster

_REGROUP = "To take the groups as they are now, import or sync again with --regroup."


@dataclass(frozen=True)
class Memberships:
    earlier: Roster  # before this import
    roster: Roster  # during it; a group is recorded before its members
    listed: Mapping[str, set[str]]  # the members of each group, by the LMS's word today
    regroup: bool  # whether the LMS's word counts for earlier submissions too

    def member(self, student: str, person: Person, group: str) -> tuple[Person, str]:
        """The record of a student whom the LMS now has in `group`, or in none. Also a remark."""
        group = "" if not group or self.roster[group].absent else group
        before = self.earlier[student].work if student in self.earlier else ""
        if group == before:
            return self._sharing(person, group), ""
        if self.regroup:
            return self._sharing(person, group), _moved(before, group)
        if student in self._owners(before):
            if group and not self._owners(group):
                self._reserve(student, group)
            now = f"is now in {group}" if group else f"has left {before}"
            remark = f"This student {now}, and keeps the mark of {before}. {_REGROUP}"
            return self._sharing(replace(person, notes=()), before), remark
        is_reserved = before and student in self._owners(group)
        if is_reserved and self.roster[group].upload not in person.set_aside_uploads:
            return self._sharing(person, group), _moved(before, group)
        if self._owners(group):
            note = (
                f"This student joined {group} after its work was imported, and has no mark. "
                f"{_REGROUP} If that is right, use `optlabs student drop --lab`."
            )
            return replace(person, notes=(note,)), _moved(before, "")
        return self._sharing(person, group), _moved(before, group)

    def group(self, group: str, person: Person) -> tuple[Person, str]:
        """A group's record. A member who has joined or left does not change its lateness."""
        old = self.earlier.get(group)
        if old is None or old.upload != person.upload:
            return replace(person, former_members=()), ""
        owners = self._owners(group)
        is_same = (old.seconds_late, old.extended) == (person.seconds_late, person.extended)
        if self.regroup or is_same or not owners or owners == self.listed.get(group, owners):
            return person, ""
        kept = replace(person, late=old.late, seconds_late=old.seconds_late, extended=old.extended)
        return kept, f"The members have changed. The earlier deadline still counts. {_REGROUP}"

    def unlisted(self, seen: set[str]) -> Iterator[tuple[str, Person, str]]:
        """The id, record and remark of each member whom the LMS no longer lists at all."""
        for student, person in self.earlier.items():
            if person.work in self.listed and student not in seen:
                if student in self._owners(person.work):
                    remark = (
                        f"This student is no longer listed in {person.work}, and keeps its mark."
                    )
                    yield student, person, f"{remark} To end that, use `optlabs student drop`."
                else:
                    yield student, replace(person, work=""), _moved(person.work, "")

    def _owners(self, group: str) -> set[str]:
        """Who was recorded for the group's present upload. Nobody, if that upload is new."""
        if group not in self.earlier:
            return set()
        old, upload = self.earlier[group], self.roster[group].upload
        owners = {s for s, p in self.earlier.items() if p.work == group and p.upload == upload}
        return owners.union(old.former_members if old.upload == upload else ())

    def _reserve(self, student: str, group: str) -> None:
        """The group's new upload will count for the student once their old group's is replaced."""
        record = self.roster[group]
        self.roster[group] = replace(record, former_members=(*record.former_members, student))

    def _sharing(self, person: Person, group: str) -> Person:
        if not group:
            return person
        work = self.roster[group]
        return replace(
            person,
            work=group,
            counts_unsubmitted=work.counts_unsubmitted,
            modified=work.modified,
            upload=work.upload,
        )


def _moved(before: str, now: str) -> str:
    if not before:
        return ""
    remark = f"This student has left {before}, whose present work does not count for them."
    return f"{remark} That of {now} does." if now else remark
