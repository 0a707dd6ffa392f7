"""Pictures of plans and maps."""
