"""Running `optlabs sync` on the small course."""

from tests.project.support import SETTINGS, optlabs
from tests.project.sync.moodle_site import MODULE, TOKEN

PAGE = "interval-feedback.html"


def configure(course, moodle, more=""):
    address = f'moodle = "{moodle.url}/mod/assign/view.php?id={MODULE}&action=grading"\n'
    (course / "optlabs.toml").write_text(SETTINGS + address + more)


def sync(course, *options, expect=0):
    """All that the command prints, which must never include the token."""
    done = optlabs("sync", "interval", "--course", course, "--jobs", 1, *options, expect=expect)
    assert TOKEN not in done.out + done.err
    return done.out + done.err
