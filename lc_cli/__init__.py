"""The lc command, its pictures and the demo."""
