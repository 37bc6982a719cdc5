"""The default method: its operators, and the choice among them."""
