"""A soil's class by USCS, AASHTO and USDA."""
