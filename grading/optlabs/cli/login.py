"""optlabs login"""

import getpass
import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing, suppress

from optlabs.cli import options
from optlabs.cli.common import warn
from optlabs.core.errors import UsageError
from optlabs.core.model.transcripts import printable
from optlabs.lms.sync import tokens
from optlabs.lms.sync.addresses import site_of
from optlabs.lms.sync.client import SERVICE_OFF, TIMEOUT_SECONDS, Client, expected_answer
from optlabs.sandbox.private_token import TOKEN_VARIABLE

_BY_PASSWORD = 1  # Moodle's `typeoflogin`; the other values mean a browser


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("url", metavar="URL", help="the Moodle site, or an assignment's page on it")
    parser.add_argument("--sso", action="store_true", help="sign in through your browser")
    parser.add_argument("--forget", action="store_true", help="remove the site's token")
    options.timeout(parser, TIMEOUT_SECONDS)


def run(arguments: Namespace) -> int:
    site = site_of(arguments.url)
    if arguments.forget:
        tokens.forget_token(site)
        print(f"This computer now has no token for {site}.")
        return 0
    with closing(Client(site, timeout=arguments.timeout)) as client:
        token = _new_token(client, arguments.sso)
    with closing(Client(site, token, arguments.timeout)) as client, expected_answer():
        user = client.call("core_webservice_get_site_info").get("username", "a user")
    file = tokens.save_token(site, token)
    place = f"{file}, which only you can read" if file else "the system's keyring"
    print(printable(f"Signed in to {site} as {user}. The token is in {place}."))
    if arguments.moodle_token:
        warn(f"{TOKEN_VARIABLE} is set, and `optlabs sync` uses it in place of this token.")
    return 0


def _new_token(client: Client, wants_browser: bool) -> str:
    """At either question, the answer may be a link or a user name."""
    settings = tokens.public_settings(client)
    if not settings.get("enablemobilewebservice", True):
        raise UsageError(SERVICE_OFF.format(site=client.site))
    if wants_browser or settings.get("typeoflogin", _BY_PASSWORD) != _BY_PASSWORD:
        print(
            f"Open this page in your browser, and sign in:\n  {tokens.sign_on_page(client.site)}\n"
            'Copy the address of the link "Click here if the app does not open automatically".',
            flush=True,
        )
        answer = _ask("Paste the link (it is not shown): ", is_secret=True)
    else:
        answer = _ask("User name: ", is_secret=False)
    if "://" in answer:
        return tokens.token_in_link(client.site, answer)
    return tokens.token_for_password(client, answer.strip(), _ask("Password: ", is_secret=True))


def _ask(question: str, is_secret: bool) -> str:
    """Without a terminal, the answer is the next line of standard input."""
    answer = ""
    with suppress(EOFError, UnicodeDecodeError):
        if sys.stdin and sys.stdin.isatty():
            answer = getpass.getpass(question) if is_secret else input(question)
        elif sys.stdin:
            answer = sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
    if not answer:
        raise UsageError("Give a user name and a password, each on its own line, or the link.")
    return answer
