"""What a robot perceives: landmark ids, sides and settings."""
