"""Finds the files, and the test sheets among them."""
