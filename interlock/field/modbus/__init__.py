"""Devices that speak Modbus TCP, for a link that works from a tag table."""

from interlock.field.modbus.device import modbus_devices

__all__ = ["modbus_devices"]
