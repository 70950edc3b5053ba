"""Linear differential equations du/dt = −Au + b."""
