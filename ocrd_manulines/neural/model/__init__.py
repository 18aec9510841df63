"""The network: its input, its maps, and its weights."""
