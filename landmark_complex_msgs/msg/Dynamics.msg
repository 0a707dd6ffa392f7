# What a robot has measured of its own base. The server keeps it for the robot's next run.
float32 lag        # seconds by which the base follows its commands
float32 gyro_bias  # rad/s; 0 without a gyro
