# A robot's battery and dock.
float32 charge   # from 0 to 1; NaN if its base does not tell
float32 runtime  # seconds of driving on a full battery
float32 speed    # its top speed in m/s
bool docked      # or plugged in, if it cannot dock
bool can_dock
