"""Finds the one slip of the hand that would explain a test's failed checks."""
