"""Excel workbooks. Importing a module of this package loads openpyxl.

openpyxl writes them, but the XML is read here: its streaming reader gives no merged or hidden
cells, gives a formula or its value but not both, damages escaped text and misses Strict OOXML.
"""
