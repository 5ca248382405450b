"""From grids to instances and schedules, in three steps.

1. `find` picks the sheet, the headings and each field's column.
2. `classify` tells the records from the totals, units and notes among them.
3. `read` turns cells into values.
"""
