# A beacon that needs a look.
string SILENT="silent"    # it is not heard where it should be
string WEAK="weak"        # it is heard far less, or far fainter, than it was
string MOVED="moved"      # it is heard where it should not be
string UNHEARD="unheard"  # it is in the beacon list, but was never heard
string LONELY="lonely"    # it was never heard with another
string RIDES_ALONG="rides along"  # it is equally loud everywhere, like a tag on a robot
string TWO_BEACONS="two beacons"  # two senders seem to share its address
string PHONE="phone"              # it is a private address that came and went

string id
string name
string kind    # one of the above
string reason  # for people
