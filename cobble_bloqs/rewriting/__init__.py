"""The optimizer: a normal form, rules that propose other programs, and a search among them."""
