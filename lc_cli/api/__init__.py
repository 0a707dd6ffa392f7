"""What other programs can ask of a fleet, over HTTP and MQTT. `openapi.yaml` declares all `operations`."""
