"""`khak reduce --json` for a large batch: on several cores, and with the bytes that one gives.

A reduced test cannot be sent between processes, so each process reads its own files and sends
back text. First the files are read for an index (`files.py`). From that the sheets are dealt into
parts that each hold whole samples (`parts.py`), and the parts' JSON is joined (`document.py`).
"""
