"""The dashboard: its server, each browser's state, and the pages' views."""
