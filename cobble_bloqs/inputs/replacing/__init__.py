"""Programs in place of oracles, for `subs`."""
