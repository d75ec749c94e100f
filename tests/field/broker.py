"""A real Mosquitto on loopback, and certificates for it."""

import getpass
import signal
import socket
import subprocess

from tests.serving import eventually, free_port, program


class Mosquitto:
    """Keywords are lines of its configuration."""

    def __init__(self, folder, **options):
        self.program = program("mosquitto", "/usr/sbin", "/usr/local/sbin")
        self.port = free_port()
        self.url = f"{'mqtts' if 'certfile' in options else 'mqtt'}://127.0.0.1:{self.port}"
        self.log = folder / "mosquitto.log"
        self.config = folder / "mosquitto.conf"
        self.process = None
        lines = {
            "user": getpass.getuser(),  # Root would become a user who cannot read the folder.
            "listener": f"{self.port} 127.0.0.1",
            "allow_anonymous": "false" if "password_file" in options else "true",
            "log_type": "all",
        }
        self.config.write_text("".join(f"{k} {v}\n" for k, v in (lines | options).items()))

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen([self.program, "-c", self.config], stderr=log)

        def listening():
            if self.process.poll() is not None:
                raise RuntimeError(self.log.read_text())
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", self.port)) == 0

        eventually(listening)
        return self

    def reload(self):
        """Read the access list again."""
        self.process.send_signal(signal.SIGHUP)
        eventually(lambda: "Reloading config" in self.log.read_text())

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *_):
        self.kill()


def password_file(folder, **passwords):
    path = folder / "passwords"
    path.write_text("".join(f"{user}:{password}\n" for user, password in passwords.items()))
    subprocess.run([program("mosquitto_passwd"), "-U", path], check=True, capture_output=True)
    return path


def certificate(folder, name, signer=None, address="127.0.0.1"):
    """The paths of a certificate and its key. Without a signer it is an authority's."""
    paths = folder / f"{name}.crt", folder / f"{name}.key"
    command = [program("openssl"), "req", "-x509", "-nodes", "-days", "2", "-subj", f"/CN={name}"]
    command += ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1"]
    command += ["-out", paths[0], "-keyout", paths[1]]
    if signer:
        command += ["-CA", signer[0], "-CAkey", signer[1]]
        command += ["-addext", f"subjectAltName=IP:{address}"]
        command += ["-addext", "basicConstraints=CA:FALSE"]
    else:
        command += ["-addext", "keyUsage=keyCertSign"]
    subprocess.run(command, check=True, capture_output=True)
    return paths
