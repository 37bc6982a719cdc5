"""The machine around the program: paths, samples, and who may connect."""
