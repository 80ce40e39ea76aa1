"""Which Moodle site an address belongs to."""

import ipaddress
import re
from urllib.parse import parse_qs, unquote, urlsplit

from optlabs.core.errors import UsageError

_ADDRESS = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+|\[[0-9a-f:]+\])(?::(?P<port>\d{1,5}))?"
    r"(?P<path>/[^?#\\]*)?([?#].*)?",
    re.IGNORECASE,
)
_PAGE = re.compile(r"/(?:(?:mod/\w+/|course/|login/|my/|user/)?\w+\.php|(?:my|login)/?)?$")
_DEFAULT_PORTS = {"http": "80", "https": "443"}


def site_of(address: str) -> str:
    """The site's own address, without a final slash, from that of one of its usual pages."""
    address = address.strip()
    plain = _normalized(address if "://" in address else f"https://{address}")
    if not plain or " " in plain:
        raise UsageError("This is no site's address: write it as in https://moodle.example.edu.")
    site = _PAGE.sub("", plain).rstrip("/")
    if site.startswith("http://") and not _is_loopback(site):
        raise UsageError(
            f"{site} would get your password or token unencrypted: give its https address, "
            "or use `optlabs import` with the zip if it has none."
        )
    return site


def module_id(page: str) -> int:
    """The number in the address of an assignment's page."""
    return int(next(text for text in parse_qs(urlsplit(page).query)["id"] if text.isdecimal()))


def belongs_to(site: str, address: str) -> bool:
    """Another site may be on the same host, in another folder."""
    plain = _normalized(address)
    return plain.startswith(f"{site}/") and ".." not in unquote(plain).split("/")


def _is_loopback(site: str) -> bool:
    try:
        host = urlsplit(site).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _normalized(address: str) -> str:
    """Without the query and a default port. Empty if it is not a plain web address."""
    found = _ADDRESS.fullmatch(address)
    if not found:
        return ""
    scheme = found["scheme"].lower()
    port = "" if found["port"] in (None, _DEFAULT_PORTS[scheme]) else f":{found['port']}"
    return f"{scheme}://{found['host'].lower()}{port}{found['path'] or ''}"
