"""Learns where the rows of a table begin, from generated layouts alone."""
