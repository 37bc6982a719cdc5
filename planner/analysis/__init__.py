"""Questions about plans: what if, what does sharing save, and what comes next."""
