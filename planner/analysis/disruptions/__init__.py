"""Disruptions: the events, the shortages that they cause, and the recovery plan."""
