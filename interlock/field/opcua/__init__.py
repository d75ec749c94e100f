"""OPC UA servers, for a link that works from a tag table."""

from interlock.field.opcua.device import opcua_devices
from interlock.field.opcua.security import OpcUaIdentity

__all__ = ["OpcUaIdentity", "opcua_devices"]
