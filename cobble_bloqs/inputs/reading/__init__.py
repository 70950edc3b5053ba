"""What the formats share: text, numbers, terms, and the fields around them."""
