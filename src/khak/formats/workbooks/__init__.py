"""The worksheets of .xlsx, .xls and .ods files as grids, one module a format."""

AUTHOR = "khak"  # of every workbook that khak writes
LISTS = "khak lists"  # the hidden worksheet that holds a template's long drop-down lists
