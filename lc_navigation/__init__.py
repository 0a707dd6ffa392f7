"""What a robot does: arcs, walks, the navigator and motion safety.

Only `outcomes` and `ros.client` are public. Any release may change the rest.
"""
