"""The ADM codec. It knows no other format, and the rest of the package knows only these names."""

from typing import TYPE_CHECKING

from admconv.base.lazy import lazy_members

__all__ = [
    "Findings",
    "Survey",
    "accept",
    "describe_raw",
    "encode_adm",
    "has_user_data_header",
    "is_adm",
    "report_dropped_extras",
    "survey",
]

if TYPE_CHECKING:
    from admconv.adm.image.find_subfiles import has_user_data_header, is_adm
    from admconv.adm.image.subfile import Findings
    from admconv.adm.reading.extras import report_dropped_extras
    from admconv.adm.reading.raw import describe_raw
    from admconv.adm.reading.survey import Survey, accept, survey
    from admconv.adm.writing.assemble import encode_adm
else:
    __getattr__ = lazy_members(
        __name__,
        __all__,
        [
            "image.subfile",
            "image.find_subfiles",
            "reading.survey",
            "reading.extras",
            "writing.assemble",
            "reading.raw",
        ],
    )
