"""The work of `manulines export` and `manulines import-text`."""
