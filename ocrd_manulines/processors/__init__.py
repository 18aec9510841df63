"""The OCR-D processors: parameters in, one call of the pipeline, the result into PAGE."""
