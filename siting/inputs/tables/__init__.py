"""CSV files and worksheets to headings and columns of numbers, dates and text."""
