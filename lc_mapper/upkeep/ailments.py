"""What can be wrong with a beacon. The words are those of `landmark_complex_msgs/Suspect`."""

SILENT, WEAK, MOVED, UNHEARD, LONELY = "silent", "weak", "moved", "unheard", "lonely"
WELL = ""

REASONS = {
    SILENT: "fell silent: robots no longer hear it where they did",
    WEAK: "weak: far fainter than it was, or moved farther off",
    MOVED: "seems moved: heard where it was not before",
}
