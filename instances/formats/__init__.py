"""Reading and writing files. Each layer imports only from those below it.

files.py                          the suffix picks the format
documents.py, tables/             instances and schedules from JSON, and from grids
published.py                      instances in the formats of published benchmarks
json_*.py, delimited.py, xlsx/    each format's syntax
grid.py, values/                  a sheet's cells, and what one name, number or unit means
decoding.py, disk.py              text from bytes, and bytes from files
cells.py, limits.py, notices.py   what all of them share
"""
