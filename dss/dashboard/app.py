"""The script that Streamlit runs for every redraw. No folder called pages may stand beside it."""

from dss.dashboard.layout.redraw import draw

draw()
