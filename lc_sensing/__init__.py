"""What a robot perceives: landmark ids, sides and settings.

This package is internal: any release may change it.
"""

__all__: list[str] = []
