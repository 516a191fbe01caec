"""What the oedometer, Rowe cell and swell tests share."""
