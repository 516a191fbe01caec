"""The tests of an AGS file as sheets."""
