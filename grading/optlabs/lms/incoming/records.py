"""What stays of a student's record when their work is imported again."""

from dataclasses import replace

from optlabs.course.people.roster import Person


def inherited(new: Person, old: Person | None) -> Person:
    """With the course's own facts, and the ids that only another kind of download gives."""
    if old is None:
        return new
    new = replace(
        new,
        upload=old.upload,
        former_members=old.former_members,
        set_aside_uploads=old.set_aside_uploads,
    )
    if not _is_same_account(old, new):
        return new
    return replace(new, number=new.number or old.number, user_id=new.user_id or old.user_id)


def updated(old: Person, new: Person, is_listed: bool, is_new_work: bool) -> Person:
    """`is_listed` says that the LMS described the work. If not, its earlier description stays."""
    if old.lms and not new.lms:  # work from a plain folder is like the instructor's own edit
        return old
    if new.seconds_late is None and not new.absent and (old.seconds_late or not is_new_work):
        late = new.late or bool(old.seconds_late)  # new work cannot be less late than the old
        new = replace(new, seconds_late=old.seconds_late, extended=old.extended, late=late)
    if is_new_work and old.upload != new.upload and new.modified and new.modified == old.modified:
        note = "The work is new, but its time is not: import again with a fresh worksheet."
        new = replace(new, notes=(*new.notes, note))
    if is_listed or not _is_same_account(old, new):
        return new
    return replace(
        replace(old, submitted="", attempt=None) if is_new_work else old,
        number=new.number,
        absent=False,
        late=new.late,
        seconds_late=new.seconds_late,
        notes=_notes(old, new, is_new_work),
        upload=new.upload,
        attachment=new.attachment,
        attachment_name=new.attachment_name,
    )


def _notes(old: Person, new: Person, is_new_work: bool) -> tuple[str, ...]:
    """For work that came without a row in a worksheet."""
    has_description = old.absent or old.withheld or old.seconds_late is not None
    if not (old.lms == "moodle" and has_description):
        return new.notes or (() if old.absent else old.notes)
    if not is_new_work:  # this worksheet may be another separate group's
        return old.notes
    doubt = "The earlier late penalty stays" if old.seconds_late else "It may be late, or a draft"
    return new.notes or (
        f"New work came without the worksheet. {doubt}: import again with --sheet.",
    )


def is_older(new: Person, old: Person) -> bool:
    """Whether the LMS received `new` before `old`, as far as both show it."""
    if new.attachment and old.attachment:
        return int(new.attachment) < int(old.attachment)
    return "" < new.submitted < old.submitted or "" < new.modified < old.modified


def _is_same_account(old: Person, new: Person) -> bool:
    """A merged student may have two. Moodle's web services do not always give the number."""
    return old.lms == new.lms and len({old.number, new.number} - {""}) < 2
