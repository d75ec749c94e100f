"""What a load balancer or an uptime monitor asks."""

from tests.api.forked import external
from tests.serving import eventually

PAGES = (
    "/healthz",
    "/metrics",
    "/",
    "/docs",
    "/openapi.json",
    "/plotly.js",
    "/panel/main.js",
    "/swagger/swagger-ui-bundle.js",
)


def test_head_answers_as_get_does_wherever_no_token_is_needed(tmp_path):
    with external(tmp_path) as service, service.client("") as probe:
        del probe.headers["Authorization"]
        for path in PAGES:
            head, get = probe.head(path), probe.get(path)

            assert (path, head.status_code, get.status_code) == (path, 200, 200)
            assert head.headers["content-type"] == get.headers["content-type"]

        service.settings["db"].unlink()

        eventually(lambda: probe.head("/healthz").status_code == 503)
