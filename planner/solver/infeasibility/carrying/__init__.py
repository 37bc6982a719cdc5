"""Ways to carry everything that must leave, which show how far the truck limits must rise."""
