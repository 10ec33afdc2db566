"""A package for each bundled system. Nothing imports these: the registry loads them by name, as it does plug-ins."""
