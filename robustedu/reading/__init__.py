"""Files as people have them, turned into dated log-returns.

A file goes through these steps, each a module:

    sources                  paths, bytes and uploads, to named bytes
    text, workbook           bytes, to sheets of cells
    tables, headers          a sheet, to runs of dated rows under named columns
    dates, numerals          cells, to dates and to numbers
    assets, quotes           which columns are assets, in wide, long and quote layouts
    kinds                    prices, or which kind of return
    timeline, months         even periods, gaps, and days compounded to months

`read` strings them together, and each step writes what it decided into a `Record`.
"""

from robustedu.reading.read import read_returns

__all__ = ["read_returns"]
