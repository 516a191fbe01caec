"""What the strength tests share."""
