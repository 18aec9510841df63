"""Measures of a segmentation against ground truth, and the benchmark that uses them."""
