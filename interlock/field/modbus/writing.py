"""The connection that also writes. It is made only for a device that has orders to be sent."""

from interlock.field.modbus.addresses import ModbusAddress, modbus_address
from interlock.field.modbus.connection import (
    ILLEGAL_FUNCTION,
    ModbusConnection,
    ModbusRefusalError,
)
from interlock.field.tags.pulses import TagWrite


class WritingConnection(ModbusConnection):
    FUNCTIONS = ModbusConnection.FUNCTIONS | {5, 6, 22}
    _can_mask = True

    def write(self, write: TagWrite) -> str | None:
        """Returns the device's refusal, if any."""
        address = modbus_address(write.row.address)
        value = int(write.value(is_bit=address.is_bit))
        try:
            if address.area == "coil":
                self._ask(self._client.write_coil, address=address.number, value=bool(value))
            elif address.bit is None:
                self._ask(self._client.write_register, address=address.number, value=value)
            else:
                self._write_bit(address, 0xFFFF ^ 1 << address.bit, value << address.bit)
        except ModbusRefusalError as refusal:
            return str(refusal)
        return None

    def _write_bit(self, address: ModbusAddress, keep: int, bit: int) -> None:
        """A mask write changes one bit in one step. A device without it gets two."""
        number = address.number
        if self._can_mask:
            try:
                mask = self._client.mask_write_register
                self._ask(mask, address=number, and_mask=keep, or_mask=bit)
                return
            except ModbusRefusalError as refusal:
                if refusal.code != ILLEGAL_FUNCTION:
                    raise
                self._can_mask = False
        [word] = self.read(address.area, number, 1)
        self._ask(self._client.write_register, address=number, value=word & keep | bit)
