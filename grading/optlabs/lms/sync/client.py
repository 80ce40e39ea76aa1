"""Requests to one Moodle site. The token goes to that site only, and never into an address.

Errors are told by their codes. Moodle's own messages are never shown: they are in any language,
and may quote the request.
"""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath
from typing import Any

import requests

from optlabs import __version__
from optlabs.core.errors import UsageError
from optlabs.lms.sync.addresses import belongs_to

TIMEOUT_SECONDS = 60
MAX_ANSWER_MB = 200
ZIP_ROUTE = "use `optlabs import` with the zip"

_NEW_TOKEN = (
    "Moodle does not accept the token, which may have expired: run `optlabs login {site}`, "
    "and unset OPTLABS_MOODLE_TOKEN if it is set."
)
SERVICE_OFF = (
    "The web service for Moodle's mobile app is switched off on {site}: "
    f"ask the site's administrator to switch it on, or {ZIP_ROUTE}."
)
_TOO_LARGE = (
    "The feedback is larger than Moodle takes in one upload: ask the administrator to raise the "
    'limit, or switch off "Feedback files" in the assignment to send the mark without it.'
)
_WHOLE_SITE_ERRORS = {
    "invalidtoken": _NEW_TOKEN,
    "invalidtimedtoken": _NEW_TOKEN,
    "accessexception": (  # also the answer to an expired token, the first time
        "Moodle denied access, because the token has expired or the web service is switched off: "
        f"run `optlabs login {{site}}`, or {ZIP_ROUTE}."
    ),
    "servicenotavailable": SERVICE_OFF,
    "enablewsdescription": SERVICE_OFF,
    "invalidlogin": (
        "Moodle does not accept this user name and password: try again, "
        "or add --sso if you sign in on another page."
    ),
    "requirecorrectaccess": "Moodle has another address than {site}: give the one in your browser.",
    "sitemaintenance": "{site} is closed for maintenance: run the same command later.",
    "sitepolicynotagreed": "Moodle wants you to accept its policy: open {site} in a browser.",
}


class RequestFailed(UsageError):
    """One request failed, and others may still work. Any other UsageError ends the run."""


class Client:
    def __init__(self, site: str, token: str = "", timeout: float = TIMEOUT_SECONDS) -> None:
        self.site, self._token, self._timeout = site, token, timeout
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"optlabs/{__version__}"
        self._session.trust_env = site.startswith("https://")  # a proxy could read plain http

    def close(self) -> None:
        """Drop the open connections. The next request makes a new one."""
        self._session.close()

    def post(self, script: str, **content: Any) -> Any:
        """The JSON answer of one of the site's scripts. `content` is for `requests`."""
        answer = _parsed(self._answer(f"{self.site}/{script}", MAX_ANSWER_MB << 20, **content))
        if answer is _NOT_JSON:
            raise self._not_the_service()
        self._raise_if_error(answer)
        return answer

    def call(self, function: str, **parameters: Any) -> Any:
        form = {"wstoken": self._token, "wsfunction": function, "moodlewsrestformat": "json"}
        return self.post("webservice/rest/server.php", data=form | parameters)

    def download(self, address: str, size: int) -> bytes:
        if not belongs_to(self.site, address):
            raise RequestFailed(
                f"A file is not on {self.site}, and your token goes nowhere else: {ZIP_ROUTE}."
            )
        data = self._answer(address, size + (1 << 20), data={"token": self._token})
        if len(data) == size:
            return data
        self._raise_if_error(_parsed(data))
        raise RequestFailed(
            f"A download gave {len(data)} bytes in place of {size}: "
            f"run the same command again, or {ZIP_ROUTE}."
        )

    def upload(self, files: Mapping[str, bytes]) -> int:
        """Put the files, by path, into a new draft area, and return its id."""
        area: dict[str, int] = {}
        for name, data in files.items():
            path = PurePosixPath(name)
            folder = {"filepath": f"/{path.parent}/"} if path.parent.name else {}
            form = {"token": self._token, **area, **folder}
            answer = self.post(
                "webservice/upload.php", data=form, files={"file_1": (path.name, data)}
            )
            with expected_answer():
                if "error" in answer[0] or answer[0].get("filename", path.name) != path.name:
                    raise RequestFailed(f"Moodle refused the upload of {name}: upload it by hand.")
                area = {"itemid": int(answer[0]["itemid"])}
        return area["itemid"]

    def _answer(self, address: str, most: int, **content: Any) -> bytes:
        """The body of the answer. Reading stops soon after `most` bytes."""
        body, again = bytearray(), "run the same command again"
        try:
            with self._session.post(
                address, allow_redirects=False, stream=True, timeout=self._timeout, **content
            ) as response:
                self._check_status(response.status_code)
                for chunk in response.iter_content(1 << 16):
                    body += chunk
                    if len(body) > most:
                        break
        except requests.exceptions.SSLError:
            raise UsageError(
                f"No secure connection to {self.site} could be made: check the address, or set "
                "REQUESTS_CA_BUNDLE if your institution has its own certificates."
            ) from None
        except requests.exceptions.ChunkedEncodingError:
            raise RequestFailed(f"Moodle's answer was cut short: {again}.") from None
        except requests.Timeout:
            raise UsageError(
                f"{self.site} timed out after {self._timeout:g} s: {again}, "
                "with a larger --timeout if the site is slow."
            ) from None
        except (requests.RequestException, ValueError):
            raise UsageError(
                f"The connection to {self.site} failed: check the address and your network, "
                f"and {again}."
            ) from None
        return bytes(body)

    def _check_status(self, status: int) -> None:
        if 300 <= status < 400 or status == 401:
            raise self._not_the_service()
        if status == 429 or status > 500:
            raise UsageError(f"{self.site} is busy or down (HTTP {status}): try again later.")
        if status != 200:
            raise RequestFailed(
                f"{self.site} answered HTTP {status}: check the address and try again, "
                f"or {ZIP_ROUTE}."
            )

    def _not_the_service(self) -> UsageError:
        return UsageError(
            f"{self.site} answered with a redirect or a web page, such as a sign-in page: "
            f"check that this is the address that your browser shows, or {ZIP_ROUTE}."
        )

    def _raise_if_error(self, answer: Any) -> None:
        if not (isinstance(answer, dict) and {"errorcode", "exception"} & answer.keys()):
            return
        code = str(answer.get("errorcode"))
        if code in _WHOLE_SITE_ERRORS:
            raise UsageError(_WHOLE_SITE_ERRORS[code].format(site=self.site))
        if code == "missingparam":  # PHP drops the whole form of an upload that is too large
            raise RequestFailed(_TOO_LARGE)
        if not re.fullmatch("[a-z_]{1,40}", code) or (self._token and self._token in code):
            code = "unknown"
        raise RequestFailed(
            f"Moodle refused a request with the error `{code}`: check that you are signed in as a "
            f"teacher of the course and try again, or {ZIP_ROUTE}."
        )


@contextmanager
def expected_answer() -> Iterator[None]:
    """Report an answer of an unknown shape as the site's fault. Also works as a decorator."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        message = f"Moodle's answer has a form that optlabs does not know: {ZIP_ROUTE}."
        raise RequestFailed(message) from None


_NOT_JSON = object()


def _parsed(body: bytes) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(body)
    return _NOT_JSON
