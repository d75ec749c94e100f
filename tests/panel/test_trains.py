"""The list of trains."""

from playwright.sync_api import expect

from tests.serving import Service


def test_a_watched_train_is_advised_listed_and_named(tmp_path, visit):
    evil = "<b>M/1"
    with Service(tmp_path, "ladder", "--advisory", field="external", link_timeout=3600) as service:
        page, yard = visit(service, service.token("dispatcher")), service.yard("ladder")
        row = page.locator("#in-yard li")

        def see(*changes):
            reports = [{"element": f"circuit:{id_}", "state": state} for id_, state in changes]
            yard.post("/reports", json=reports).raise_for_status()

        see(("IN", "occupied"))
        expect(page.locator("#candidates tbody tr").first).to_contain_text("R3")
        see(("PM5", "occupied"), ("IN", "clear"))
        expect(row).to_have_text("unnamed-1PM5Name")
        row.get_by_role("button").click()
        page.get_by_label("The train on PM5 is").fill(evil)
        page.locator("#dialog").get_by_role("button", name="Name").click()
        expect(row.locator("b")).to_have_text(evil)

        see(("PM9", "occupied"), ("PM5", "clear"), ("PM13", "occupied"), ("PM9", "clear"))
        see(("PM13", "clear"))

        expect(row.locator("span")).to_have_text("R3 ▲ uncertain")
