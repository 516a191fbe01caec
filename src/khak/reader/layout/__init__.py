"""Finds the labels in a grid, and the cells that belong to each."""
