"""The ways to build the parts of a task, and the figures by which they are compared."""
