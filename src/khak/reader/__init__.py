"""Files to typed readings. `read.py` shows the whole way."""
