"""Product formulas with their bound, light cones, and differential equations."""
