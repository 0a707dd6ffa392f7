# Landmarks that were heard together.

uint32[] landmarks  # places in the accompanying list of landmarks
