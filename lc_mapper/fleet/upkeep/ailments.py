"""What can be wrong with a beacon. The words are those of `landmark_complex_msgs/Suspect`."""

from lc_mapper.charting.senders import PHONE, RIDES_ALONG, TWO_BEACONS

SILENT = "silent"  # no longer heard where it was
WEAK = "weak"  # much fainter, or heard much less, than it should be
MOVED = "moved"  # heard where it was not before
UNHEARD = "unheard"  # listed, but never heard
LONELY = "lonely"  # never heard together with another
WELL = ""  # no ailment

# Explanations for people, also of the senders that charts leave out.
REASONS = {
    RIDES_ALONG: "is equally loud everywhere, so it seems to ride on a robot; it is left out of the places",
    TWO_BEACONS: "seems to be two beacons with one address; it is left out of the places",
    PHONE: "is a private address that came and went, as a phone's does; it is left out of the places",
    SILENT: "fell silent: robots no longer hear it where they did",
    WEAK: "weak: far fainter than it was, or moved farther off",
    MOVED: "seems moved: heard where it was not before",
}
