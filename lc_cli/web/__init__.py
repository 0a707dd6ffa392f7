"""The live page's web server: `serving` its `routes`, who has `access`, and a limit on its `connections`."""
