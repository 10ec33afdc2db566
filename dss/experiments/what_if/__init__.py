"""Trial options made with sliders."""
