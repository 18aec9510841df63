"""Judging results in a browser: the static report, and the editor, which shows the same views."""
