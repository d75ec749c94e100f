"""The link to a gateway through an MQTT broker."""

from interlock.field.mqtt.broker import Broker
from interlock.field.mqtt.link import MqttLink

__all__ = ["Broker", "MqttLink"]
