"""Excel workbooks. Importing a module of this package loads openpyxl.

openpyxl writes them, but the XML is read here. In both its modes, openpyxl 3.1 gives a formula or
its value but not both, turns `box005F_1` into `bo1`, and finds no sheet in Strict OOXML. The
read-only mode knows no merged or hidden cells, and the other cannot stop at a limit.
"""
