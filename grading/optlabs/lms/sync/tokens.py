"""Getting a teacher's token, and keeping it in the system's keyring or in a private file."""

import base64
import hashlib
import json
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import keyring

from optlabs.core.errors import UsageError
from optlabs.core.storage import read_json
from optlabs.lms.sync.client import Client, expected_answer
from optlabs.sandbox.private_token import configuration_folder, protect_memory

TOKENS_FORMAT = 1
_KEYRING_SERVICE = "optlabs"
_MOODLE_SERVICE = "moodle_mobile_app"
_PASSPORT = "123"  # Moodle hashes it with its own address, which shows whose link it is
_LINK = re.compile(r"[\w+.-]+://token=(\S*)")


def public_settings(client: Client) -> dict[str, Any]:
    """What the site tells anyone about signing in. Empty if it tells nothing."""
    request = [{"index": 0, "methodname": "tool_mobile_get_public_config", "args": {}}]
    with suppress(UsageError), expected_answer():
        return dict(client.post("lib/ajax/service-nologin.php", json=request)[0]["data"])
    return {}


def token_for_password(client: Client, user: str, password: str) -> str:
    form = {"username": user, "password": password, "service": _MOODLE_SERVICE}
    with expected_answer():
        return str(client.post("login/token.php", data=form)["token"])


def sign_on_page(site: str) -> str:
    query = f"service={_MOODLE_SERVICE}&passport={_PASSPORT}&confirmed=1"
    return f"{site}/admin/tool/mobile/launch.php?{query}"


def token_in_link(site: str, link: str) -> str:
    """The token in the link that `sign_on_page` shows."""
    parts, found = [], _LINK.search(link)
    with suppress(ValueError):
        encoded = unquote(found[1]).rstrip("/") if found else ""
        parts = base64.b64decode(f"{encoded}==").decode("ascii").split(":::")
    if len(parts) < 2:
        raise UsageError("This is not the whole link: it begins with moodlemobile://token=.")
    if parts[0] != hashlib.md5(f"{site}{_PASSPORT}".encode(), usedforsecurity=False).hexdigest():
        raise UsageError(f"This link is not from {site}: copy the one on {sign_on_page(site)}")
    return parts[1]


def save_token(site: str, token: str) -> Path | None:
    """Returns the file that holds the token, or None if the keyring does."""
    with suppress(Exception):  # each keyring fails in its own way, and one keeps nothing
        keyring.set_password(_KEYRING_SERVICE, site, token)
    is_in_keyring = _from_keyring(site) == token
    _update_file(site, None if is_in_keyring else token)
    return None if is_in_keyring else _file()


def load_token(site: str) -> str:
    protect_memory()
    token = _from_file().get(site) or _from_keyring(site)
    if not token:
        raise UsageError(f"There is no token for {site}: run `optlabs login {site}`.")
    return token


def forget_token(site: str) -> None:
    with suppress(Exception):
        keyring.delete_password(_KEYRING_SERVICE, site)
    _update_file(site, None)
    if _from_keyring(site):
        raise UsageError(f"The keyring kept the token: delete its entry `{_KEYRING_SERVICE}`.")


def _from_keyring(site: str) -> str | None:
    with suppress(Exception):
        return keyring.get_password(_KEYRING_SERVICE, site)
    return None


def _file() -> Path:
    return configuration_folder() / "tokens.json"


def _from_file() -> dict[str, str]:
    if not _file().exists():
        return {}
    tokens = read_json(_file(), TOKENS_FORMAT).get("tokens")
    if not isinstance(tokens, dict):
        raise UsageError(f"{_file()} is damaged: delete it, and run `optlabs login` again.")
    return tokens


def _update_file(site: str, token: str | None) -> None:
    """The file is never readable by others, not even while it is written."""
    tokens = _from_file()
    if tokens.get(site) == token:
        return
    tokens = {name: kept for name, kept in {**tokens, site: token}.items() if kept}
    configuration_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(dir=configuration_folder())
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        json.dump({"format": TOKENS_FORMAT, "tokens": tokens}, file, indent=1)
    Path(partial).replace(_file())
