"""Where the default policy sends a robot next. There is one module for each kind of hearing."""
