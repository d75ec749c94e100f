"""The line's results as sentences, tables, charts and HTML reports."""
