"""A static site on which a person can judge a folder of segmentations."""
