"""Other people's bloqs and gates, in our primitives or by their stated costs."""
