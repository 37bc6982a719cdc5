"""From a plan to tables, charts and Excel."""
