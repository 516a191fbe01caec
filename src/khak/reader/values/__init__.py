"""Parses each cell once, into a typed value."""
