"""Tables, plots and their renderers."""
