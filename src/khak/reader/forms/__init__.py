"""Reads a laboratory's own forms through a mapping."""
