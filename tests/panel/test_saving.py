"""The page that shows the saving."""

from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from interlock.trains.seen import SeenMove
from tests.api.seeing import see
from tests.savings.watching import shipped_moves
from tests.serving import Service


def test_the_page_opens_with_its_conclusion_and_follows_the_moves(tmp_path, visit):
    moves = shipped_moves(ZoneInfo("Europe/Istanbul"))
    evil = "<img src=x onerror=alert(1)>"
    astray = SeenMove(99, moves[-1].time + 60, evil, "GATE_IN", "any", None, 2, certain=False)
    with Service(tmp_path, "esenler-depot", field="external", link_timeout=3600) as service:
        page = visit(service, service.token("viewer"))
        page.get_by_role("link", name="Saving").click()
        verdict = page.locator("#verdict h1")
        expect(verdict).to_have_text("No moves have been seen yet.")
        expect(page.locator("#saving-days")).to_be_hidden()

        see(service, "esenler-depot", *moves, astray)

        # Of 198 throws, `interlock replay` needs 143 for the log, and 102 under `wear`.
        expect(verdict).to_have_text("Following our advice would have made 41 fewer throws, 21%.")
        expect(page.locator("#saving-days tbody tr")).to_have_count(4)
        expect(page.locator("#saving-chart .legendtext")).to_have_text(["Made", "Needed"])
        expect(page.locator("#seen-moves tbody tr").first).to_contain_text(f"{evil} (uncertain)")
        expect(page.locator("#left-out tbody")).to_contain_text("does not say which road")

        page.get_by_role("button", name="Türkçe").click()
        expect(verdict).to_contain_text("41 çevrim (%21) daha az")
        page.select_option("#verdict select", "7")
        expect(verdict).to_have_text("Bu dönemde hareket görülmedi.")
