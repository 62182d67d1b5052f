"""Sense: from the readings and the clock to a checked state and push, or a named fault."""
