"""Rows, columns and cells, from the lines of any program and the rules on the page."""
