"""A robot's kind of hearing decides how it finds its way. There is one module for each kind.

`interface` says what a kind must offer.
"""
