"""Puts the values of a sheet into the fields that its test declares."""
