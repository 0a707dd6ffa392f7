# All that is closed, in the terms that robots steer by.
uint32 version      # 0 if nothing is closed
uint64[] landmarks
uint64[] steps      # pairs of landmarks between which a robot must not drive
Zone[] zones
