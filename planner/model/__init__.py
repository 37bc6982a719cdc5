"""What a case, a plan and a result are, and the one replay of the rules."""
