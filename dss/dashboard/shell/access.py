"""Who the visitor is. The key is checked on every redraw and again on every action, so revoking it acts at once."""

import json
import secrets
from urllib.parse import urlsplit

import streamlit as st

from dss.dashboard.shell.addresses import SITE
from dss.workspace.keys import ROLES, Keys, Role
from dss.workspace.store import Store

_DAYS = 30


class Visitor:
    """One browser tab's access key, and the secret that identifies its ballot."""

    def __init__(self, store: Store) -> None:
        self.keys = Keys(store.database)
        self.key = str(st.context.cookies.get(_cookie("key"), ""))
        self.voter = str(st.context.cookies.get(_cookie("voter"), ""))[:64] or secrets.token_hex(16)

    def role(self) -> Role | None:
        """The role that the key gives now, or None if it gives none."""
        if SITE.links:
            return self.keys.role_of(self.key)
        # Without links anyone may be anything, which lets a facilitator try the other two views.
        return next((role for role in ROLES if role == self.key), "facilitator")

    def link(self, role: Role) -> str:
        """The address that lets someone in with `role`."""
        return SITE.link(self.keys.every()[role] if SITE.links else role)

    def revoke(self, role: Role) -> None:
        """Replace a role's key. A facilitator who revokes their own keeps access."""
        new = self.keys.revoke(role)
        if role == "facilitator":
            self.key = new


def visitor() -> Visitor:
    """The visitor for whom the page is being drawn."""
    found: Visitor = st.session_state["visitor"]
    return found


def admit(store: Store) -> Role | None:
    """The visitor's role, if any. A facilitator's key moves from the address to a cookie, off the projector."""
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = Visitor(store)
    visitor().key = st.query_params.get("key", visitor().key)
    role = visitor().role()
    if role == "facilitator":
        st.query_params.pop("key", None)
        if SITE.links:
            _remember("key", visitor().key)
    elif role and "key" not in st.query_params:
        st.query_params["key"] = visitor().key
    if role == "participant":
        _remember("voter", visitor().voter)
    return role


def _cookie(name: str) -> str:
    """Cookies are shared between the ports of a host."""
    return f"weighpoint_{name}_{urlsplit(SITE.url).port or 0}"


def _remember(name: str, value: str) -> None:
    safe = "".join(letter for letter in value if letter.isascii() and (letter.isalnum() or letter in "-_"))
    cookie = json.dumps(f"{_cookie(name)}={safe}; path=/; max-age={_DAYS * 86_400}; SameSite=Strict")
    script = f"document.cookie = {cookie} + (location.protocol === 'https:' ? '; Secure' : '')"
    st.container(key="cookie").html(f"<script>{script}</script>", unsafe_allow_javascript=True)
