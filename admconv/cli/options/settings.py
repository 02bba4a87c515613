"""Turns a command's parameters into a job's settings."""

from admconv.cli.options.parts import Parameters
from admconv.cli.options.reading import options_from
from admconv.cli.options.selecting import selection_from, shaping_from
from admconv.jobs.job import Settings


def settings_from(parameters: Parameters) -> Settings:
    options, format = options_from(parameters), parameters["source_format"]
    return Settings(
        options,
        selection_from(parameters, options),
        shaping_from(parameters),
        source_format=format and format.name,
        strict=parameters.get("strict", False),
        force=parameters.get("force", False),
    )
