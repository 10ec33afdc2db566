"""The colours of a report. assets/reports/report.css has the same ones."""

INK, NAVY, ACCENT, QUIET, RULE, WASH = "#1F2933", "#12304A", "#0072B2", "#5B6672", "#D5DAE0", "#F1F5F9"
WHITE, PALE, WARNING, WARNING_WASH = "#FFFFFF", "#9CCBE8", "#E69F00", "#FDF3DC"
