"""The parts and the plan of the linear solver."""
