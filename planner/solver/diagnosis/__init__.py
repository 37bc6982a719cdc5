"""Why a case has no plan, the remedies, and the repair that applies them."""
