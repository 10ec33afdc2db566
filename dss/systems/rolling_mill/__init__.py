"""A sheet mill and its roll shop, as two simulations that exchange messages (Pedrielli and others, 2012)."""
