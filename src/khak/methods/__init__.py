"""The laboratory tests by family: each a module, or a folder of sheet, reduce, checks, charts."""
