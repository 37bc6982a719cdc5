"""Raw columns to typed values."""
