"""The points that a study is asked to spare."""

from collections.abc import Iterable, Sequence

from interlock import InputError
from sim.days.site import Site


def points_to_spare(sites: Sequence[Site], names: Iterable[str]) -> tuple[str, ...]:
    """Their ids. Each layout spares those that it has, and a name that none has is refused."""
    ids = set()
    for name in names:
        errors = []
        for site in sites:
            try:
                ids.add(site.yard.names.point(name).id)
            except InputError as error:
                errors.append(error)
        if len(errors) == len(sites):
            raise errors[0]
    return tuple(sorted(ids))
