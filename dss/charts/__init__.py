"""A function per Plotly figure, shared by pages and reports."""
