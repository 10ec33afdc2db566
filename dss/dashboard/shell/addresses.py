"""Where visitors reach the server, and whether they need a link to get in."""

import ipaddress
import socket
from dataclasses import dataclass
from urllib.parse import urlsplit

from dss.common.errors import InputError


@dataclass
class Site:
    """The address at which visitors reach the server."""

    url: str = ""
    links: bool = False
    """Whether a visitor needs a role's link."""

    @property
    def local(self) -> bool:
        """Whether only this computer can reach it."""
        return is_loopback(urlsplit(self.url).hostname or "")

    def link(self, key: str) -> str:
        return f"{self.url}/?key={key}"


SITE = Site()
"""This process serves one site, which the command describes before the server starts."""


def describe(host: str, port: int, *, links: bool, public_url: str | None) -> None:
    """Set `SITE` from the command's options. Any address but loopback needs links."""
    SITE.links = links or public_url is not None or not is_loopback(host)
    if public_url is None:
        name = _own_address() if host in ("0.0.0.0", "::", "") else host
        SITE.url = f"http://{f'[{name}]' if ':' in name else name}:{port}"
    elif public_url.startswith(("http://", "https://")) and urlsplit(public_url).hostname:
        SITE.url = public_url.rstrip("/")
    else:
        raise InputError("give the whole address, such as https://decide.example.org", "--public-url")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _own_address() -> str:
    """This machine's likeliest address on the room's network, found without sending anything."""
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        ipaddress.ip_address(address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in up and address.family == socket.AF_INET
    ]
    usable = [str(address) for address in found if not address.is_loopback and not address.is_link_local]
    # Containers and virtual machines mostly take 172.x, and Wi-Fi 192.168.x.
    return min(usable, key=lambda a: (not a.startswith("192.168."), a.startswith("172.")), default=socket.gethostname())
