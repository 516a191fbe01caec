"""What the four field density tests share."""
