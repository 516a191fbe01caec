"""A project's results as an AGS file."""
