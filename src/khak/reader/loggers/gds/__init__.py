"""The files of GDS triaxial loggers."""
