"""AGS, the format in which laboratory results reach clients: AGS3 and AGS4 in, AGS 4.1.1 out."""
