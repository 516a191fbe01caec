"""Recognises the names of tests, labels and standards."""
