"""What every stage of reading shares."""
