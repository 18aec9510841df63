"""Accuracy, CPU time and memory of each method: `python -m ocrd_manulines.evaluation.benchmark --help`."""
