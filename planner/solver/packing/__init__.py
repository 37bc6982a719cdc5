"""One day's packs onto one day's trucks, by weight and volume."""
