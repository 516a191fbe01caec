"""What the three triaxial tests share."""
