"""What the earthworks tests share."""
