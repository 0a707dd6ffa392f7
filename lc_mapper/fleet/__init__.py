"""Leading the robots: the server's side of the protocol.

A report passes the `dispatcher`, the `intake` and `sifting`. `learning` puts it into the map, and the
`coordinator` gives each robot of the `crew` the next task of its mission. `resumption` goes on after an
outage. The `manager` joins all that with the `unattended` work, and takes what people ask.
"""
