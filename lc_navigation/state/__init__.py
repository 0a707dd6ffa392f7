"""What a behaviour works with: a `robot`, its short `memory`, and the `mailboxes` to and from the server."""
