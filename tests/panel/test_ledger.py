from playwright.sync_api import expect

from tests.support import run


def test_the_page_follows_the_ledger_and_withdraws_a_service(service, visit):
    service.yard().post("/counters", content="point,throws,serviced_on\nPM8,900,2020-01-15\n")
    page = visit(service, service.token("maintainer"))
    page.get_by_role("link", name="Point ages").click()
    since_service = page.locator('#points tr[data-key="PM8"] td').nth(2)
    expect(since_service).to_have_text("900")

    page.fill("#service [name=on]", "2021-01-01")
    page.get_by_role("button", name="Record").click()
    expect(page.locator("#dialog")).to_contain_text("PM8: throws falls from 900 to 0")
    page.get_by_role("button", name="Close").click()
    expect(since_service).to_have_text("0")

    page.locator("#visits").get_by_role("button", name="Withdraw").click()
    page.locator("#dialog").get_by_role("button", name="Withdraw").click()
    expect(since_service).to_have_text("900")
    expect(page.locator("#visits li")).to_have_count(0)

    for command, shown in {"serviced": "0", "withdraw": "900"}.items():
        run(command, "esenler", "PM8", "--db", service.settings["db"])
        expect(since_service).to_have_text(shown)
