"""The links that let people in."""

import functools

import segno
import streamlit as st

from dss.dashboard.shell import access
from dss.dashboard.shell.addresses import SITE
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.workspace.keys import Role

_MAY: dict[Role, str] = {
    "viewer": "Reads the summary, the ranking and the sensitivity, and tries weights privately.",
    "participant": "Casts one ballot, and sees nothing else.",
    "facilitator": "Can do everything. Keep it off the projector.",
}


def code(role: Role, size: int = 260) -> None:
    """A role's link, with its QR code."""
    view().require_facilitator()
    link = access.visitor().link(role)
    st.image(segno.make(link, error="m").png_data_uri(scale=10, border=3), width=size)
    st.code(link, language=None, wrap_lines=True)


def reach() -> None:
    """Say so if phones cannot reach the server."""
    if SITE.local:
        show.info("Only this computer can open that link. For phones, start Weighpoint with: dss --host 0.0.0.0")


def panel() -> None:
    """Each role's link, with a button to revoke it."""
    for column, (role, may) in zip(st.columns(len(_MAY), gap="large"), _MAY.items(), strict=True):
        with column:
            show.heading(role.capitalize())
            show.text(may, quiet=True)
            if role != "facilitator" or st.toggle("Show this link"):
                code(role, 180)
            if SITE.links:
                about = "Everyone who has this link is shut out at once, and a new link takes its place."
                revoke = action(functools.partial(_revoke, role))
                st.button(f"Revoke the {role} link", icon=":material/link_off:", help=about, on_click=revoke)
    reach()


def _revoke(role: Role) -> None:
    view().require_facilitator()
    access.visitor().revoke(role)
