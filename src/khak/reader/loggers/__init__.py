"""A logger's file as the tables of a sheet."""
