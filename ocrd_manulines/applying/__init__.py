"""The steps that the processors and the command take on a document: its parts to the pipeline, the findings back."""
