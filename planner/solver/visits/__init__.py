"""The search for cases in which it matters who loads what: floor plans, stops, and days with no pick-up."""
