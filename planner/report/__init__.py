"""From a plan to tables, charts, workbooks and documents."""
