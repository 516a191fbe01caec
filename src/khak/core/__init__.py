"""The building blocks of every test: units, rounding, checks, readings, results and charts."""
