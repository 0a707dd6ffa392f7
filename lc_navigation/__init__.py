"""What a robot does: arcs, walks, the navigator and motion safety."""
