"""Plans made of whole truckloads (patterns), for packs so large or trucks so full that pooled room misleads."""
