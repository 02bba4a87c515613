"""An example plugin: one waypoint a line, as latitude, longitude and name."""

from typing import BinaryIO

from admconv import Format, Options, ReadError, Report, UserData, Waypoint


def read(stream: BinaryIO, options: Options, report: Report) -> UserData:
    data = UserData()
    for number, line in enumerate(stream.read().decode("utf-8").splitlines()[1:], 2):
        try:
            latitude, longitude, name = line.split(" ", 2)
            data.waypoints.append(Waypoint(float(latitude), float(longitude), name))
        except ValueError:
            raise ReadError("expected LATITUDE LONGITUDE NAME", place=f"line {number}") from None
    return data


def write(data: UserData, stream: BinaryIO, options: Options, report: Report) -> None:
    stream.write(b"MARKS\n")
    for point in data.waypoints:
        name = " ".join(point.name.splitlines())
        if name != point.name:
            report.warn("line-break", "line breaks in names replaced", detail=name)
        stream.write(f"{point.latitude} {point.longitude} {name}\n".encode())


MARKS = Format(
    name="marks",
    description="A plain list of marks",
    extensions=[".marks"],
    sniff=lambda head: head.startswith(b"MARKS\n"),
    read=read,
    write=write,
    keeps=["waypoints"],
)
