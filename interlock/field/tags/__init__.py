"""What the links that work from a tag table share. `modbus` and `opcua` supply the devices."""
