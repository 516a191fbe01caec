"""Blank forms, and readings written out as sheets."""
