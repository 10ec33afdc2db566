"""The page that a model declares for describing its system."""

from dss.dashboard.workshop import model_editor

model_editor.draw()
