"""SUMO's programs and their input files, for the benchmarks and the tests."""

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree


def tag(name: str, attributes: dict[str, object], *children: Element) -> Element:
    element = Element(name, {key: str(value) for key, value in attributes.items()})
    element.extend(children)
    return element


def write_xml(path: Path, root: str, children: Iterable[Element]) -> None:
    ElementTree(tag(root, {}, *children)).write(path)


def run_tool(tool: str, folder: Path, *arguments: str) -> str:
    """Run one of SUMO's programs in a folder, and return what it printed."""
    import sumo

    command = [str(Path(sumo.SUMO_HOME, "bin", tool)), "--xml-validation", "never", *arguments]
    environment = os.environ | {"SUMO_HOME": sumo.SUMO_HOME}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{tool} failed: {done.stderr}")
    return done.stdout


def convert_network(folder: Path, *options: str, **parts: Iterable[Element]) -> None:
    """Make `net.xml` of these parts: `node`, `edge` and, if given, `connection`."""
    files = []
    for part, children in parts.items():
        write_xml(folder / f"{part}s.xml", f"{part}s", children)
        files += [f"--{part}-files", f"{part}s.xml"]
    run_tool("netconvert", folder, *files, *options, "-o", "net.xml")
