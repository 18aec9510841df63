"""Segmenting many image files without a workspace: naming the results, one page's work, and the workers."""
