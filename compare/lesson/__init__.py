"""The lesson of `reactorbench explain`.

Each module of `parts` runs the solvers and yields `blocks`; `web_page` and `console` show them.
"""
