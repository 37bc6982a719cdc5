"""Algorithms that build trips with their stops and stacks, and need no compiled code."""
