"""One loaded truck, to scale: as SVG from above and from the side, for page and paper alike, and in 3-D."""
