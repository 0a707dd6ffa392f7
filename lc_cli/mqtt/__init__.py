"""The MQTT `bridge`, the `commands` that it takes, and Home Assistant's `discovery`."""
