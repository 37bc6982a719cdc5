"""Inbound Planner: shared trucks from a cluster of suppliers to a car plant."""
