"""From a plan to tables, charts, workbooks and papers."""
