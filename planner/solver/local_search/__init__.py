"""Simulated annealing over packs, stacks, stops and whole trips, compiled by numba. `annealer` is the way in."""
