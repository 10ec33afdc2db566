"""The dashboard page on which a bulk fleet is described."""
