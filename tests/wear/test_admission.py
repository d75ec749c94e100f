"""A second service on a database joins the first, or is refused and changes nothing."""

from contextlib import ExitStack

import pytest

from interlock.errors import InputError
from tests.api.forked import external
from tests.api.yards import at_once, fork, read, state, written
from tests.serving import eventually
from tests.wear.site import Site

OTHER = fork(C={"road": "Wash"})


def refusal(site, *layouts, **options):
    with pytest.raises(InputError) as caught, site.serve(*layouts, **options):
        pass
    return str(caught.value)


def roads(yard):
    return {track.get("road") for track in read(yard, "/layout")["tracks"]}


def test_another_layout_is_refused_while_any_instance_lives(any_site):
    site = any_site
    with ExitStack() as first:
        first.enter_context(site.serve())
        with site.serve() as second:  # It holds no lease on the field.
            seq = state(second)["seq"]
            assert "fork is being served with another layout" in refusal(site, OTHER)
            assert state(second)["seq"] == seq

            first.close()

            assert "another layout" in refusal(site, OTHER)
            assert "Wash" not in roads(second)

    with site.serve(OTHER) as yard:
        assert "Wash" in roads(yard)


def test_a_service_that_was_killed_keeps_nobody_out(any_site):
    site = any_site
    with external(site.folder, written(site.folder, fork()), db=site.db):
        assert "another layout" in refusal(site, OTHER)

    with site.serve(OTHER) as yard:
        assert "Wash" in roads(yard)


def test_an_instance_that_never_gets_the_fields_lease_counts(site, monkeypatch):
    class Unheld:
        def keep(self):
            return False

        release = keep

    monkeypatch.setattr("interlock.service.runner.lease_for", lambda *_: Unheld())
    with site.serve():
        assert "another layout" in refusal(site, OTHER)


def test_of_two_layouts_that_start_at_once_one_is_refused(any_site):
    def start(layout):
        try:
            return "Wash" in roads(services.enter_context(any_site.serve(layout)))
        except InputError:
            return None

    with any_site.serve(fork("elsewhere")), ExitStack() as services:
        results = at_once([lambda: start(fork()), lambda: start(OTHER)])

    assert results in ([False, None], [None, True])


def test_a_refused_start_changes_none_of_its_yards(site):
    with site.serve(fork("idle")):
        pass
    with site.serve():
        refusal(site, fork("idle", C={"road": "Wash"}), OTHER)
    assert "comes from a real field" in refusal(site, OTHER, field="simulated")

    for id_ in ("idle", "fork"):
        with site.serve(fork(id_)) as yard:
            assert "change_layout" not in {e["action"] for e in read(yard, "/journal")["entries"]}


def test_a_real_field_is_refused_while_the_simulated_one_runs(site):
    with site.serve(field="simulated"):
        assert "being served with the simulated field" in refusal(site)


def test_an_instance_shows_itself_again_after_its_connections_are_cut(tmp_path, postgres):
    site = Site(tmp_path, postgres.new_database())
    locks = (
        "FROM pg_locks JOIN pg_database d ON d.oid = database "
        "WHERE locktype = 'advisory' AND datname = current_database()"
    )

    def holders():
        return set(postgres.sql(f"SELECT pid {locks}", site.db))

    with site.serve():
        before = holders()
        postgres.sql(f"SELECT pg_terminate_backend(pid) {locks}", site.db)

        eventually(lambda: len(holders() - before) >= 2)  # The field's lease, and its own.
        assert "another layout" in refusal(site, OTHER)
