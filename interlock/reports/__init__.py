"""What people read of a result: tables, charts and HTML reports."""
